//! The effects that wait to run, oldest first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::arena::Ix;

/// An effect's `Node::word` is its age above this many bits, and its runs in one flush below.
pub(crate) const RUN_BITS: u32 = 16;

/// Marking mostly reaches effects in the order they were made, and those cost a push and a pop.
/// Only the others pay for the heap.
pub(crate) struct Queue {
    in_order: VecDeque<(u64, Ix)>,
    /// Each is older than the last of `in_order`, so this is empty whenever that is.
    late: BinaryHeap<Reverse<(u64, Ix)>>,
}

impl Queue {
    pub(crate) const fn new() -> Self {
        Self {
            in_order: VecDeque::new(),
            late: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.in_order.is_empty()
    }

    #[inline]
    pub(crate) fn push(&mut self, word: u64, effect: Ix) {
        let age = word >> RUN_BITS;
        match self.in_order.back() {
            Some(last) if age < last.0 => self.late.push(Reverse((age, effect))),
            _ => self.in_order.push_back((age, effect)),
        }
    }

    /// The age and slot of the oldest effect. The slot may have been freed since it was queued.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u64, Ix)> {
        let first = self.in_order.front()?;
        match self.late.peek() {
            Some(late) if late.0.0 < first.0 => self.late.pop().map(|late| late.0),
            _ => self.in_order.pop_front(),
        }
    }
}
