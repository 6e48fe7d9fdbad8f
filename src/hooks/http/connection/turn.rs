use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use super::Machine;
use crate::Instant;
use crate::hooks::shared::Run;
use crate::prelude::*;

/// How long a task may keep the host's thread while messages keep coming.
const SLICE: Duration = Duration::from_millis(4);

/// One run's right to act for the hook.
pub(super) struct Turn {
    pub(super) machine: Machine,
    run: Run,
    polled_at: Cell<Instant>,
}

impl Turn {
    pub(super) fn new(machine: Machine, run: Run) -> Self {
        Self {
            machine,
            run,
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
        self.machine.live_status().is_some() && !self.run.is_over()
    }

    /// Runs `f` as a batch, and in the hook's scope, so that what a callback makes outlasts the
    /// connection. It never returns to a run that is over.
    pub(super) async fn act(&self, f: impl FnOnce()) {
        if self.is_current() {
            let machine = self.machine;
            machine.guard(|| machine.scope.run(|| batch(f)));
        }
        if !self.is_current() {
            pending().await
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
