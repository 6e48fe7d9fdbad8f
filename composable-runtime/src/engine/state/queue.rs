//! Every effect that waits for its turn.
//!
//! Invariants:
//!
//! - `pop` gives the oldest effect that has not been put off or shut out.
//! - An entry is only a hint: its slot may have been freed and used again, so whoever pops it
//!   compares the age.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::id::Ix;
use super::node::Age;
use super::table::Table;

/// Marking mostly reaches effects in the order they were made, and those cost a push and a pop.
/// When many come out of order they are sorted, and when few do they go to a heap.
pub(crate) struct Queue {
    /// Ages and slots. Those from `next` on are waiting, in order.
    line: Vec<(Age, Ix)>,
    next: usize,
    /// The age of the last in line.
    youngest: Age,
    /// Those that came out of order since the last pop.
    late: Vec<(Age, Ix)>,
    /// Each is older than the last in line, so this is empty whenever the line is.
    heap: BinaryHeap<Reverse<(Age, Ix)>>,
    /// Those that have had their turn in this round, and wait for the next.
    next_round: Table,
    /// Those that wait for a store's setup to end.
    shut_out: Vec<(Age, Ix)>,
}

impl Queue {
    pub(crate) const fn new() -> Self {
        Self {
            line: Vec::new(),
            next: 0,
            youngest: Age(0),
            late: Vec::new(),
            heap: BinaryHeap::new(),
            next_round: Table::new(),
            shut_out: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    #[inline]
    pub(crate) fn push(&mut self, age: Age, effect: Ix) {
        if age >= self.youngest {
            self.youngest = age;
            self.line.push((age, effect));
        } else {
            self.late.push((age, effect));
        }
    }

    /// The age and slot of the oldest effect. The slot may have been freed since it was queued.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(Age, Ix)> {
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

    /// Keeps an effect for the next round.
    pub(crate) fn put_off(&mut self, age: Age, effect: Ix) {
        self.next_round.insert(age.0, effect.into());
    }

    pub(crate) fn has_put_off_any(&self) -> bool {
        !self.next_round.is_empty()
    }

    pub(crate) fn is_put_off(&self, age: Age) -> bool {
        self.next_round.contains(age.0)
    }

    pub(crate) fn put_off_and_older_than(&self, age: Age) -> Option<Age> {
        self.next_round
            .iter()
            .map(|it| Age(it.0))
            .find(|&it| it < age)
    }

    /// Takes back a `put_off`. The caller pushes the effect.
    pub(crate) fn recall(&mut self, age: Age) -> Option<Ix> {
        self.next_round.remove(age.0).map(|effect| effect as Ix)
    }

    pub(crate) fn begin_next_round(&mut self) {
        let mut waiting = std::mem::replace(&mut self.next_round, Table::new());
        for &(age, effect) in waiting.iter() {
            self.push(Age(age), effect as Ix);
        }
        waiting.clear();
        self.next_round = waiting;
    }

    /// Keeps an effect until `let_in`, whatever the round.
    pub(crate) fn shut_out(&mut self, age: Age, effect: Ix) {
        self.shut_out.push((age, effect));
    }

    pub(crate) fn let_in(&mut self) {
        for (age, effect) in std::mem::take(&mut self.shut_out) {
            self.push(age, effect);
        }
    }

    #[inline(never)]
    fn pop_out_of_line(&mut self) -> Option<(Age, Ix)> {
        // Sorting only when the latecomers are a fair share keeps the cost for each logarithmic.
        // The heap alone gives the same order, and spares a page the code of a sort.
        if !cfg!(target_family = "wasm") && self.late.len() * 4 > self.line.len() - self.next {
            self.line.append(&mut self.late);
            self.line[self.next..].sort_unstable_by_key(|effect| effect.0);
        } else {
            while let Some(effect) = self.late.pop() {
                self.heap.push(Reverse(effect));
            }
        }
        let older = self.heap.peek()?.0.0 < self.line[self.next].0;
        older.then(|| self.heap.pop().map(|effect| effect.0))?
    }
}
