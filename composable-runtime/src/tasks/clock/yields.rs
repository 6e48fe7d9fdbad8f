//! Tasks that have stepped aside until the next turn.
//!
//! They are not in the mailbox, so they are not work that a virtual clock has to see the end of.

use std::cell::{Cell, RefCell};
use std::task::Waker;

use crate::tasks::platform::Gate;

/// How many rounds in a row a virtual clock waits for, before it takes the work for endless.
const PATIENCE: u32 = 128;

#[derive(Default)]
pub(crate) struct Yields {
    waiting: RefCell<Vec<Waker>>,
    round: Cell<u64>,
    /// The rounds since a virtual clock last found that nothing at all could run.
    streak: Cell<u32>,
    gate: RefCell<Gate>,
    /// While a test moves the clock, it alone ends a round.
    pub is_held: Cell<bool>,
}

impl Yields {
    pub(crate) fn round(&self) -> u64 {
        self.round.get()
    }

    pub(super) fn add(&self, waker: &Waker) {
        self.waiting.borrow_mut().push(waker.clone());
    }

    /// Whether a task waits, and the host has had its turn. If it has not, `host` is woken then.
    pub(super) fn are_due(&self, host: &Waker) -> bool {
        !self.waiting.borrow().is_empty() && self.gate.borrow_mut().is_open(host)
    }

    /// Ends the round, and wakes its tasks.
    pub(crate) fn release(&self) {
        let waiting = self.waiting.take();
        if !waiting.is_empty() {
            self.round.set(self.round.get() + 1);
            self.streak.set(self.streak.get().saturating_add(1));
            waiting.into_iter().for_each(Waker::wake);
        }
    }

    /// Whether a virtual clock should stay where it is. Ask only when nothing else can run.
    pub(crate) fn hold_time_back(&self) -> bool {
        let is_empty = self.waiting.borrow().is_empty();
        if is_empty {
            self.streak.set(0);
        }
        !is_empty && self.streak.get() < PATIENCE
    }

    pub(super) fn clear(&self) {
        drop((self.waiting.take(), self.gate.take()));
    }
}
