//! Gives a [`Machine`] its clock, signals and tasks. Each run is a scope with one task.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Poll, Waker};

use super::machine::{Machine, RunId, Time};
use crate::Instant;
use crate::hooks::shared::Timer;
use crate::prelude::*;

type Work = Pin<Box<dyn Future<Output = ()>>>;

pub(super) struct Runner<P> {
    pub(super) loading: Signal<bool>,
    has_error: Signal<bool>,
    ready: ReadSignal<bool>,
    owner: Scope,
    timer: Timer,
    state: Stored<State<P>>,
}

struct State<P> {
    /// The parameters are shared, so that no `Clone` of the user's runs while this is borrowed.
    machine: Machine<Rc<P>>,
    work: Rc<dyn Fn(Turn<P>) -> Work>,
    start: Instant,
    /// What the timer is set for.
    deadline: Option<Time>,
    running: Option<(RunId, Scope)>,
    /// The task of a run that waits to be ready.
    parked: Option<Waker>,
    is_in_run: bool,
}

impl<P> Clone for Runner<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Runner<P> {}

impl<P: 'static> Runner<P> {
    /// `work` is called for each run, and keeps the machine informed through its [`Turn`].
    pub(super) fn new(
        machine: Machine<Rc<P>>,
        ready: ReadSignal<bool>,
        has_error: Signal<bool>,
        work: impl AsyncFn(Turn<P>) + 'static,
    ) -> Self {
        let work = Rc::new(work);
        let runner = Self {
            loading: signal(false),
            has_error,
            ready,
            owner: Scope::current(),
            timer: Timer::new(),
            state: stored(State {
                machine,
                work: Rc::new(move |turn| {
                    let work = work.clone();
                    Box::pin(async move { work(turn).await })
                }),
                start: now(),
                deadline: None,
                running: None,
                parked: None,
                is_in_run: false,
            }),
        };
        watch_immediate(ready, move |&is_ready, _| {
            runner.tell(|_| ());
            let parked = (runner.state).with_mut(|it| it.parked.take_if(|_| is_ready));
            parked.into_iter().for_each(Waker::wake);
        })
        .feeds(runner.loading);
        runner
    }

    /// Makes what `watch` tells the machine come before any later event or read, even in a batch.
    pub(super) fn follow(self, watch: Effect) {
        watch.feeds(self.loading).feeds(self.has_error);
    }

    /// Runs the watches that are due.
    pub(super) fn catch_up(self) {
        untrack(|| self.loading.try_get());
    }

    /// Whether the caller is the fetcher, a callback, or an effect that one of those woke.
    pub(super) fn is_in_run(self) -> bool {
        self.state.try_with(|it| it.is_in_run) == Some(true)
    }

    pub(super) fn tell(self, event: impl FnOnce(&mut Machine<Rc<P>>)) {
        self.step(event);
    }

    /// `None` once the request's scope has ended.
    pub(super) fn step<R>(self, event: impl FnOnce(&mut Machine<Rc<P>>) -> R) -> Option<R> {
        let step = || {
            let (is_ready, now) = (self.ready.get(), now());
            let (result, is_loading, has_error) = self.state.with_mut(|state| {
                let machine = &mut state.machine;
                let result = machine.step(now - state.start, is_ready, event);
                (result, machine.is_loading(), machine.has_error())
            });
            self.loading.set(is_loading);
            self.has_error.set(has_error);
            self.set_timer();
            self.switch_run();
            result
        };
        batch(|| {
            self.catch_up();
            (!self.owner.is_disposed()).then(|| untrack(|| self.owner.run(step)))
        })
    }

    fn set_timer(self) {
        let (before, deadline, start) = self.state.with_mut(|state| {
            let deadline = state.machine.deadline();
            let before = std::mem::replace(&mut state.deadline, deadline);
            (before, deadline, state.start)
        });
        match deadline {
            _ if deadline == before => {}
            None => self.timer.cancel(),
            Some(at) => self.timer.start(at.saturating_sub(now() - start), move || {
                self.state.update(|state| state.deadline = None);
                self.tell(Machine::wake);
            }),
        }
    }

    fn switch_run(self) {
        let (old, new) = self.state.with(|it| (it.running, it.machine.current()));
        if old.map(|(id, _)| id) != new {
            let running = new.map(|id| (id, self.launch(id)));
            self.state.update(|state| state.running = running);
            // Last, because a run's cleanups may use the request.
            old.inspect(|(_, scope)| scope.dispose());
        }
    }

    fn launch(self, id: RunId) -> Scope {
        let scope = Scope::new();
        let turn = Turn {
            runner: self,
            id,
            scope,
        };
        let (mut work, lost) = (self.state.with(|it| it.work.clone())(turn), Lost(turn));
        let task = poll_fn(move |cx| {
            let _lives_with_the_task = &lost;
            self.state.update(|state| state.is_in_run = true);
            let polled = catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(cx)));
            self.state.update(|state| state.is_in_run = false);
            polled.unwrap_or_else(|panic| {
                turn.report(Machine::panic);
                resume_unwind(panic)
            })
        });
        scope.run(|| spawn(task));
        scope
    }
}

/// A run's line to the machine.
pub(super) struct Turn<P> {
    runner: Runner<P>,
    id: RunId,
    scope: Scope,
}

impl<P> Clone for Turn<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Turn<P> {}

impl<P: 'static> Turn<P> {
    /// `None` if the run's scope has ended. A run that ends it goes on until it next waits.
    pub(super) fn report<R>(
        self,
        event: impl FnOnce(&mut Machine<Rc<P>>, RunId) -> R,
    ) -> Option<R> {
        (!self.scope.is_disposed()).then(|| self.runner.step(|it| event(it, self.id)))?
    }

    /// Waits until an attempt may go out, and gives its parameters.
    pub(super) async fn send(self) -> Rc<P> {
        poll_fn(|cx| match self.report(Machine::send).flatten() {
            Some(params) => Poll::Ready(params),
            None => {
                let waker = cx.waker().clone();
                self.runner.state.update(|state| state.parked = Some(waker));
                Poll::Pending
            }
        })
        .await
    }
}

/// Cancels the request if the task is dropped while its run is still wanted, as it is when someone
/// else cancels the task.
struct Lost<P: 'static>(Turn<P>);

impl<P> Drop for Lost<P> {
    fn drop(&mut self) {
        let Turn { runner, id, .. } = self.0;
        let is_wanted = |state: &State<P>| state.machine.current() == Some(id);
        if !runner.owner.is_disposed() && runner.state.with(is_wanted) {
            runner.tell(Machine::cancel);
        }
    }
}
