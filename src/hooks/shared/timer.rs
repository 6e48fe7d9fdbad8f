use std::time::Duration;

use crate::prelude::*;

/// The least time between two rounds of anything that repeats, so that a zero period cannot spin.
pub(crate) const SHORTEST_PERIOD: Duration = Duration::from_millis(1);

/// At most one delayed call, which belongs to the scope that made the timer.
#[derive(Clone, Copy)]
pub(crate) struct Timer {
    scope: Scope,
    task: Stored<Option<Task<()>>>,
}

impl Timer {
    pub(crate) fn new() -> Self {
        Self {
            scope: Scope::current(),
            task: stored(None),
        }
    }

    /// Calls `f`, as a batch, after `delay` and in place of any call that is waiting.
    pub(crate) fn start(self, delay: Duration, f: impl FnOnce() + 'static) {
        self.start_when(|| sleep(delay), f);
    }

    /// As [`start`](Self::start), with a wait of the caller's making.
    pub(crate) fn start_when<W: Future<Output = ()> + 'static>(
        self,
        wait: impl FnOnce() -> W,
        f: impl FnOnce() + 'static,
    ) {
        self.cancel();
        // A cleanup may ask. The task would be dropped at once, with a warning that is not its due.
        if self.scope.is_disposed() {
            return;
        }
        self.scope.run(|| {
            // Made outside the task, so that it counts from now and not from the next tick.
            let wait = wait();
            self.task.set(Some(spawn(async move {
                wait.await;
                self.task.set(None);
                batch(f);
            })));
        });
    }

    pub(crate) fn cancel(self) {
        if let Some(task) = self.task.with_mut(Option::take) {
            task.cancel();
        }
    }
}
