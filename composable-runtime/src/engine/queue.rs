//! The effects that wait to run, oldest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arena::Ix;
use super::node::Age;

/// Marking mostly reaches effects in the order they were made, and those cost a push and a pop.
/// When many come out of order they are sorted, and when few do they go to a heap.
pub(super) struct Queue {
    /// Ages and slots. Those from `next` on are waiting, in order.
    line: Vec<(Age, Ix)>,
    next: usize,
    /// The age of the last in line.
    youngest: Age,
    /// Those that came out of order since the last pop.
    late: Vec<(Age, Ix)>,
    /// Each is older than the last in line, so this is empty whenever the line is.
    heap: BinaryHeap<Reverse<(Age, Ix)>>,
}

impl Queue {
    pub(super) const fn new() -> Self {
        Self {
            line: Vec::new(),
            next: 0,
            youngest: Age(0),
            late: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    #[inline]
    pub(super) fn push(&mut self, age: Age, effect: Ix) {
        if age >= self.youngest {
            self.youngest = age;
            self.line.push((age, effect));
        } else {
            self.late.push((age, effect));
        }
    }

    /// The age and slot of the oldest effect. The slot may have been freed since it was queued.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Age, Ix)> {
        if (self.late.len() | self.heap.len()) != 0
            && let Some(older) = self.pop_out_of_line()
        {
            return Some(older);
        }
        let first = *self.line.get(self.next)?;
        self.next += 1;
        if self.next == self.line.len() {
            self.line.clear();
            (self.next, self.youngest) = (0, Age(0));
        }
        Some(first)
    }

    #[inline(never)]
    fn pop_out_of_line(&mut self) -> Option<(Age, Ix)> {
        // Sorting only when the latecomers are a fair share keeps the cost for each logarithmic.
        if self.late.len() * 4 > self.line.len() - self.next {
            self.line.append(&mut self.late);
            self.line[self.next..].sort_unstable_by_key(|effect| effect.0);
        } else {
            self.heap.extend(self.late.drain(..).map(Reverse));
        }
        let older = self.heap.peek()?.0.0 < self.line[self.next].0;
        older.then(|| self.heap.pop().map(|effect| effect.0))?
    }
}
