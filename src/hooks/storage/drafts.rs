//! The values that a batch passes through. If its last cannot be stored, the last that can is, as it
//! would have been without the batch.

use super::format::Draft;

/// How many bytes one batch may serialize for this, so that many writes to a large value still cost
/// one serialization.
const BUDGET: usize = 256 << 10;
/// Each draft counts as at least this many.
const LEAST_COST: usize = 256;

#[derive(Default)]
pub(super) struct Drafts {
    /// Oldest first. The last is of the latest write.
    made: Vec<Result<Draft, String>>,
    spent: usize,
}

impl Drafts {
    /// Adds the draft of a write, which is expected to have about `length` bytes. Past the budget
    /// it keeps none, since the last good one is then unknown.
    pub fn with(mut self, length: usize, draft: impl FnOnce() -> Result<Draft, String>) -> Self {
        self.spent = self.spent.saturating_add(length.max(LEAST_COST));
        if self.spent <= BUDGET {
            self.made.push(draft());
        } else {
            self.made.clear();
        }
        self
    }

    pub fn pop(&mut self) -> Option<Result<Draft, String>> {
        self.made.pop()
    }

    pub fn is_empty(&self) -> bool {
        self.made.is_empty()
    }

    pub fn newest_first(self) -> impl Iterator<Item = Draft> {
        self.made.into_iter().rev().flatten()
    }
}
