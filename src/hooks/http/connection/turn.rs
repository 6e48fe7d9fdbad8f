use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::panic::{self, AssertUnwindSafe};
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use super::Machine;
use crate::Instant;
use crate::prelude::*;

/// How long a task may keep the host's thread while messages keep coming.
const SLICE: Duration = Duration::from_millis(4);

/// One task's right to act for the hook.
pub(super) struct Turn {
    pub(super) machine: Machine,
    number: u64,
    polled_at: Cell<Instant>,
}

impl Turn {
    pub(super) fn new(machine: Machine) -> Self {
        Self {
            machine,
            number: machine.number.get(),
            polled_at: Cell::new(Instant::now()),
        }
    }

    /// Awaits `work`, and notes when each poll begins, for [`give_way`](Self::give_way).
    pub(super) async fn timed(&self, work: impl Future<Output = ()>) {
        let mut work = pin!(work);
        poll_fn(|cx| {
            self.polled_at.set(Instant::now());
            work.as_mut().poll(cx)
        })
        .await;
    }

    pub(super) fn is_current(&self) -> bool {
        let Machine { scope, number, .. } = self.machine;
        !scope.is_disposed() && self.machine.fresh_status().is_some() && number.get() == self.number
    }

    /// Runs `f` as a batch. It never returns to a task that is no longer the current one.
    pub(super) async fn act(&self, f: impl FnOnce()) {
        if self.is_current() {
            self.guard(|| batch(f));
        }
        if !self.is_current() {
            pending().await
        }
    }

    /// Has another task pass a panic in `f` on to the host, so that the connection outlives it.
    pub(super) fn guard(&self, f: impl FnOnce()) {
        match panic::catch_unwind(AssertUnwindSafe(f)) {
            Ok(()) => {}
            Err(payload) if self.machine.scope.is_disposed() => panic::resume_unwind(payload),
            Err(payload) => _ = spawn_detached::<()>(async { panic::resume_unwind(payload) }),
        }
    }

    /// Waits for the host's next turn, if this one has gone on for long.
    pub(super) async fn give_way(&self) {
        let mut is_due = self.polled_at.get().elapsed() >= SLICE;
        poll_fn(|cx| {
            if !std::mem::take(&mut is_due) {
                return Poll::Ready(());
            }
            cx.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
    }
}
