//! Async work that can be cancelled: a request's run, a key's load, a connection, a form's check.
//!
//! A run is a scope with one task. To cancel it is to dispose that scope, which drops the work and
//! ends all that the work has made.

use std::cell::Cell;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::rc::Rc;

use crate::prelude::*;

/// One run.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    scope: Scope,
}

impl Run {
    /// Whether it has been cancelled or has ended. Work that cancels its own run goes on until it
    /// next waits, so it asks this before it writes anything.
    pub(crate) fn is_over(self) -> bool {
        self.scope.is_disposed()
    }
}

/// Why a run that was still wanted stopped before its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Break {
    /// The panic goes on to the host afterwards.
    Panicked,
    /// Someone else cancelled its task or disposed its scope. A cancelled [`Call`](crate::Call) that
    /// it awaits does the first.
    Dropped,
}

/// A place for at most one run, which belongs to the scope that made the place.
#[derive(Clone)]
pub(crate) struct RunSlot(Rc<Slot>);

struct Slot {
    owner: Scope,
    run: Cell<Option<Run>>,
    is_inside: Cell<bool>,
}

impl RunSlot {
    pub(crate) fn new() -> Self {
        Self(Rc::new(Slot {
            owner: Scope::current(),
            run: Cell::new(None),
            is_inside: Cell::new(false),
        }))
    }

    /// Whether the caller is the work of one of this slot's runs, or an effect that the work woke.
    pub(crate) fn is_inside(&self) -> bool {
        self.0.is_inside.get()
    }

    /// Starts a run in place of the last, unless the owner has ended. `work` is called now, in the
    /// run's scope, and its future is first polled in the host's next turn.
    ///
    /// The last run's cleanups may do anything, so call this once all else is in order.
    pub(crate) fn start<F: Future<Output = ()> + 'static>(
        &self,
        work: impl FnOnce(Run) -> F,
        on_break: impl FnOnce(Break) + 'static,
    ) {
        self.replace(|run| _ = spawn(self.guard(run, work(run), on_break)));
    }

    /// As [`start`](Self::start), but the work goes up to its first wait within this call.
    pub(crate) fn start_now<F: Future<Output = ()> + 'static>(
        &self,
        work: impl FnOnce(Run) -> F,
        on_break: impl FnOnce(Break) + 'static,
    ) {
        self.cancel();
        self.replace(|run| {
            let action = async_callback(async |work: Pin<Box<dyn Future<Output = ()>>>| work.await);
            action.call(Box::pin(self.guard(run, work(run), on_break)));
        });
    }

    /// Drops the run, if there is one. Its `on_break` is not called.
    pub(crate) fn cancel(&self) {
        self.0.run.take().inspect(|run| run.scope.dispose());
    }

    fn replace(&self, launch: impl FnOnce(Run)) {
        if !self.0.owner.is_disposed() {
            let run = Run {
                scope: self.0.owner.run(Scope::new),
            };
            let old = self.0.run.replace(Some(run));
            run.scope.run(|| launch(run));
            old.inspect(|old| old.scope.dispose());
        }
    }

    fn guard<F: Future<Output = ()>, B: FnOnce(Break)>(
        &self,
        run: Run,
        work: F,
        on_break: B,
    ) -> impl Future<Output = ()> + use<F, B> {
        // Made outside the future, which may be dropped before its first poll.
        let (slot, work) = (self.0.clone(), Box::pin(work));
        let ending = Ending {
            slot: slot.clone(),
            run,
            on_break: Some(on_break),
        };
        async move {
            let (mut ending, mut work) = (ending, work);
            poll_fn(|cx| {
                let was_inside = slot.is_inside.replace(true);
                let polled = catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(cx)));
                slot.is_inside.set(was_inside);
                // Left to `drop`, effects would run while the thread unwinds.
                polled.unwrap_or_else(|panic| {
                    ending.end(Some(Break::Panicked));
                    resume_unwind(panic)
                })
            })
            .await;
            ending.end(run.is_over().then_some(Break::Dropped));
        }
    }
}

/// Ends the run however its task ends.
struct Ending<B: FnOnce(Break)> {
    slot: Rc<Slot>,
    run: Run,
    on_break: Option<B>,
}

impl<B: FnOnce(Break)> Ending<B> {
    fn end(&mut self, early: Option<Break>) {
        let Self { slot, run, .. } = self;
        let is_in_slot = slot
            .run
            .get()
            .is_some_and(|it| it.scope.id() == run.scope.id());
        if let Some(on_break) = self.on_break.take()
            && is_in_slot
            && !slot.owner.is_disposed()
        {
            batch(|| {
                early.map(on_break);
                run.scope.dispose();
            });
        }
    }
}

impl<B: FnOnce(Break)> Drop for Ending<B> {
    fn drop(&mut self) {
        self.end(Some(Break::Dropped));
    }
}
