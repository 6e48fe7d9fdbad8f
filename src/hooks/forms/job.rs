//! A check or a submission under way, which reports its end however that comes.

use crate::prelude::*;

/// At most one piece of async work, in a scope of its own.
#[derive(Clone, Copy)]
pub(super) struct Job {
    owner: Scope,
    run: Stored<Option<Scope>>,
}

impl Job {
    pub(super) fn new() -> Self {
        Self {
            owner: Scope::current(),
            run: stored(None),
        }
    }

    /// Calls `start` in a new scope, in place of the last one.
    pub(super) fn start(self, start: impl FnOnce()) {
        self.cancel();
        if !self.owner.is_disposed() {
            let run = self.owner.run(Scope::new);
            self.run.set(Some(run));
            run.run(start);
        }
    }

    /// Drops the work, which reports nothing.
    pub(super) fn cancel(self) {
        if let Some(run) = self.run.with_mut(Option::take) {
            run.dispose();
        }
    }
}

/// The work of the job whose scope is current, as a future to make a task of.
///
/// Unless the job is cancelled first, `end` gets the result. It gets `None` if the work panics, or
/// if its task is cancelled from outside, as by a cancelled [`Call`](crate::Call) that it awaits.
pub(super) fn reporting<R, F: FnOnce(Option<R>)>(
    work: impl Future<Output = R>,
    end: F,
) -> impl Future<Output = ()> {
    let mut report = Report {
        run: Scope::current(),
        result: None,
        end: Some(end),
    };
    async move {
        report.result = Some(work.await);
        drop(report);
    }
}

struct Report<R, F: FnOnce(Option<R>)> {
    run: Scope,
    result: Option<R>,
    end: Option<F>,
}

impl<R, F: FnOnce(Option<R>)> Drop for Report<R, F> {
    fn drop(&mut self) {
        if let Some(end) = self.end.take().filter(|_| !self.run.is_disposed()) {
            batch(|| {
                end(self.result.take());
                self.run.dispose();
            });
        }
    }
}
