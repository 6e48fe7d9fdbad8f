//! The timers that are set, earliest first.
//!
//! A `BTreeMap` would do the same, in several times as much wasm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::task::Waker;

use crate::tasks::platform::Instant;

/// Room for this many timers is kept once none is set.
const SPARE: usize = 64;

/// Names one timer. They are ordered by deadline, and then by when they were set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Timer {
    deadline: Instant,
    number: u64,
    slot: usize,
}

#[derive(Default)]
pub(super) struct Timers {
    /// Every timer that is set, and at most as many that are not. The first is always set.
    order: BinaryHeap<Reverse<Timer>>,
    slots: Vec<Slot>,
    free_slots: Vec<usize>,
    next_number: u64,
}

/// The number and the waker of a timer that is set.
type Slot = Option<(u64, Waker)>;

impl Timers {
    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        self.order.peek().map(|first| first.0.deadline)
    }

    pub(super) fn add(&mut self, deadline: Instant, waker: Waker) -> Timer {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        let timer = Timer {
            deadline,
            number: self.next_number,
            slot,
        };
        self.next_number += 1;
        self.slots[slot] = Some((timer.number, waker));
        self.order.push(Reverse(timer));
        timer
    }

    /// `None` if `timer` has fired or been removed.
    pub(super) fn waker(&mut self, timer: Timer) -> Option<&mut Waker> {
        waker_in(&mut self.slots, timer)
    }

    /// Removes the first timer, if it is due.
    pub(super) fn take_due(&mut self, now: Instant) -> Option<Waker> {
        let first = self.order.peek().filter(|first| first.0.deadline <= now)?;
        self.remove(first.0)
    }

    pub(super) fn remove(&mut self, timer: Timer) -> Option<Waker> {
        self.waker(timer)?;
        let (_, waker) = self.slots[timer.slot].take()?;
        self.free_slots.push(timer.slot);
        self.tidy();
        Some(waker)
    }

    /// Numbers go on from where they were, so that no old `Timer` names a new one.
    pub(super) fn take_all(&mut self) -> Self {
        let empty = Self {
            next_number: self.next_number,
            ..Self::default()
        };
        std::mem::replace(self, empty)
    }

    fn tidy(&mut self) {
        if self.len() == 0 && self.slots.len() > SPARE {
            self.take_all();
        }
        let is_crowded = self.order.len() > 2 * self.len();
        let mut is_set = |timer: &Reverse<Timer>| waker_in(&mut self.slots, timer.0).is_some();
        if is_crowded {
            self.order.retain(&mut is_set);
        }
        while self.order.peek().is_some_and(|first| !is_set(first)) {
            self.order.pop();
        }
    }
}

fn waker_in(slots: &mut [Slot], timer: Timer) -> Option<&mut Waker> {
    let (number, waker) = slots.get_mut(timer.slot)?.as_mut()?;
    (*number == timer.number).then_some(waker)
}
