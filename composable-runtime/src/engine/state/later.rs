//! The one list of what is freed later.
//!
//! Invariants:
//!
//! - Entries that wait for a call to return come last. The others are in the order they came.
//! - An entry is only a hint: by its turn the node may be gone, or wanted again.

use super::id::Id;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leftover {
    /// The value that a `set` of this signal replaced. It is dropped when the batch ends.
    ReplacedValue,
    /// A value that is disposed when the batch ends, if it still has no reader.
    Unread,
    /// A subtree that was retired in this batch, and is then handed to the readers that need it.
    Retired,
    /// A retired subtree that no reader needs any more.
    Released,
    /// A disposed subtree that is freed when a call inside it has returned.
    InUse,
}

pub(crate) struct Later {
    list: Vec<(Id, Leftover)>,
    /// How many are [`Leftover::InUse`].
    in_use: usize,
    /// One of their calls has returned since `take_in_use`.
    has_returned: bool,
}

impl Later {
    pub(super) const fn new() -> Self {
        Self {
            list: Vec::new(),
            in_use: 0,
            has_returned: false,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, id: Id, what: Leftover) {
        match self.in_use {
            0 => self.list.push((id, what)),
            _ => self.list.insert(self.due().len(), (id, what)),
        }
    }

    pub(crate) fn push_in_use(&mut self, root: Id) {
        let entry = (root, Leftover::InUse);
        if !self.list[self.due().len()..].contains(&entry) {
            self.list.push(entry);
            self.in_use += 1;
        }
    }

    /// What the end of the batch has to see to.
    #[inline]
    pub(crate) fn due(&self) -> &[(Id, Leftover)] {
        &self.list[..self.list.len() - self.in_use]
    }

    /// Forgets the first `count` of those.
    pub(crate) fn forget(&mut self, count: usize) {
        self.list.drain(..count);
    }

    #[inline]
    pub(crate) fn note_return(&mut self) {
        self.has_returned = true;
    }

    #[inline(always)]
    pub(crate) fn has_returned(&self) -> bool {
        self.has_returned
    }

    /// All that were in use, if any call has returned.
    pub(crate) fn take_in_use(&mut self) -> Vec<(Id, Leftover)> {
        if !std::mem::take(&mut self.has_returned) {
            return Vec::new();
        }
        let from = self.list.len() - std::mem::take(&mut self.in_use);
        self.list.split_off(from)
    }
}
