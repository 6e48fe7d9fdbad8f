//! Which run of a request goes when. At most one is under way, and each is a scope.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;
use std::thread;

use crate::prelude::*;

/// What a request does with a new run while another is under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overlap {
    /// Drops the earlier run, which then touches no field. For reads.
    #[default]
    Latest,
    /// Starts the new run when all earlier ones have ended. For writes that must all happen.
    Queue,
    /// Drops the new run. For a write that must not happen twice.
    Ignore,
}

pub(super) struct Runner<P> {
    ready: ReadSignal<bool>,
    current: Signal<Option<Scope>>,
    waiting: Signal<VecDeque<P>>,
}

impl<P> Clone for Runner<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Runner<P> {}

impl<P: 'static> Runner<P> {
    pub(super) fn new(ready: ReadSignal<bool>) -> Self {
        Self {
            ready,
            current: signal(None),
            waiting: signal(VecDeque::new()),
        }
    }

    /// Gives each waiting run to `work` in its turn. The outcome goes to `land`, in the current
    /// scope and in the batch that ends the run, unless the run has been dropped.
    pub(super) fn serve<R>(self, work: impl AsyncFn(P) -> R + 'static, land: impl Fn(R) + 'static) {
        let (owner, callbacks) = (Scope::current(), Rc::new((work, land)));
        effect(move || {
            if self.is_running() || !self.has_next() {
                return;
            }
            let mut next = None;
            self.waiting.update(|waiting| next = waiting.pop_front());
            let Some(params) = next else { return };
            let (run, callbacks) = (owner.run(Scope::new), callbacks.clone());
            self.current.update(|current| *current = Some(run));
            let task = async move {
                let outcome = catch_panic(async { callbacks.0(params).await }).await;
                batch(|| {
                    // A run that dropped itself goes on until it next waits, which may be never.
                    let is_wanted = !run.is_disposed();
                    if is_wanted {
                        self.abort();
                    }
                    let outcome = outcome.unwrap_or_else(|panic| resume_unwind(panic));
                    if is_wanted && !owner.is_disposed() {
                        owner.run(|| callbacks.1(outcome));
                    }
                });
            };
            run.run(|| spawn(task));
        });
    }

    /// Whether a run is under way, or is about to start.
    pub(super) fn is_busy(self) -> bool {
        self.is_running() || self.has_next()
    }

    pub(super) fn is_waiting(self) -> bool {
        !self.waiting.with(VecDeque::is_empty)
    }

    fn is_running(self) -> bool {
        self.current.with(Option::is_some)
    }

    fn has_next(self) -> bool {
        self.is_waiting() && self.ready.get()
    }

    pub(super) fn push(self, params: P) {
        self.waiting.update(|waiting| waiting.push_back(params));
    }

    /// Drops the run under way and all that wait.
    pub(super) fn clear(self) {
        self.waiting.update(VecDeque::clear);
        self.abort();
    }

    fn abort(self) {
        if let Some(run) = self.current.peek() {
            self.current.update(|current| *current = None);
            run.dispose();
        }
    }
}

/// Lets a run that panics end like any other, so that the request does not stay `loading`.
async fn catch_panic<R>(work: impl Future<Output = R>) -> thread::Result<R> {
    let mut work = pin!(work);
    poll_fn(
        |cx| match catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(cx))) {
            Ok(state) => state.map(Ok),
            Err(panic) => Poll::Ready(Err(panic)),
        },
    )
    .await
}
