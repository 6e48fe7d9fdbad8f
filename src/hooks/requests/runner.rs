//! Gives a [`Machine`] its clock, its signals and its runs.

use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Poll, Waker};
use std::time::Duration;

use super::attempts::{Attempts, Sender};
use super::machine::Machine;
use super::run::{RunId, Time};
use crate::Instant;
use crate::hooks::shared::{Ask, Backoff, Break, Network, Pace, Run, RunSlot, Timer};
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
    slot: RunSlot,
    running: Option<RunId>,
    pace: Pace,
    backoff: Backoff,
    is_read: bool,
    /// The task of a run that waits to be ready.
    parked: Option<Waker>,
}

impl<P> Clone for Runner<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Runner<P> {}

impl<P: 'static> Runner<P> {
    /// `work` is called for each run, and keeps the machine informed through its [`Turn`].
    pub(super) fn new<E>(
        machine: Machine<Rc<P>>,
        attempts: &Attempts<E>,
        pace: Pace,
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
                slot: RunSlot::new(),
                running: None,
                pace,
                backoff: attempts.backoff,
                is_read: attempts.is_read,
                parked: None,
            }),
        };
        watch_immediate(ready, move |&is_ready, _| {
            // A resource that was reset loads again now.
            let asks = is_ready && runner.state.with(|it| it.machine.is_reset());
            runner.step(asks.then_some(Ask::Again), |_| ());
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
        self.state.try_with(|it| it.slot.is_inside()) == Some(true)
    }

    pub(super) fn tell(self, event: impl FnOnce(&mut Machine<Rc<P>>)) {
        self.step(None, event);
    }

    /// Tells an event that asks for a run, which waits if a loop may have asked.
    pub(super) fn ask<R>(
        self,
        ask: Ask,
        event: impl FnOnce(&mut Machine<Rc<P>>) -> R,
    ) -> Option<R> {
        self.step(Some(ask), event)
    }

    /// `None` once the request's scope has ended.
    fn step<R>(self, ask: Option<Ask>, event: impl FnOnce(&mut Machine<Rc<P>>) -> R) -> Option<R> {
        let step = || {
            let (is_ready, now) = (self.ready.get(), now());
            let (result, is_loading, has_error) = self.state.with_mut(|state| {
                if let Some(ask) = ask {
                    // A fetcher that drops its own run, as one does that renews its token, has failed.
                    if state.slot.is_inside() && state.machine.would_drop_attempt() {
                        state.pace.fail(Duration::ZERO);
                    }
                    state.pace.ask(ask, state.backoff);
                }
                let (machine, now) = (&mut state.machine, now - state.start);
                let paced_until = (state.pace.hold_ends(state.start)).unwrap_or_default();
                let result = machine.step(now, is_ready, paced_until, event);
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
        let (before, deadline, start, hears_network) = self.state.with_mut(|state| {
            let deadline = state.machine.deadline();
            let before = std::mem::replace(&mut state.deadline, deadline);
            let is_paced = deadline.is_some() && deadline == state.pace.hold_ends(state.start);
            (before, deadline, state.start, is_paced && state.is_read)
        });
        let wake = move || {
            self.state.update(|state| state.deadline = None);
            self.tell(Machine::wake);
        };
        match deadline.map(|at| at.saturating_sub(now() - start)) {
            _ if deadline == before => {}
            None => self.timer.cancel(),
            Some(left) if hears_network => self.timer.start_when(
                || Network::current().sleep(left),
                move || {
                    self.state.update(|state| state.pace.release());
                    wake();
                },
            ),
            Some(left) => self.timer.start(left, wake),
        }
    }

    fn switch_run(self) {
        let (old, new, slot) = self.state.with_mut(|state| {
            let new = state.machine.current();
            (
                std::mem::replace(&mut state.running, new),
                new,
                state.slot.clone(),
            )
        });
        match new {
            _ if new == old => {}
            None => slot.cancel(),
            Some(id) => slot.start(
                |run| {
                    self.state.with(|it| it.work.clone())(Turn {
                        runner: self,
                        id,
                        run,
                    })
                },
                move |why| match why {
                    Break::Panicked => self.tell(|machine| machine.panic(id)),
                    Break::Dropped => self.tell(Machine::cancel),
                },
            ),
        }
    }
}

/// A run's line to the machine.
pub(super) struct Turn<P> {
    pub(super) runner: Runner<P>,
    id: RunId,
    run: Run,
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
        (!self.run.is_over()).then(|| self.runner.step(None, |it| event(it, self.id)))?
    }

    /// Tells the pace how the run goes, unless it is over.
    pub(super) fn pace(self, tell: impl FnOnce(&mut Pace)) {
        if !self.run.is_over() {
            self.runner.state.update(|state| tell(&mut state.pace));
        }
    }
}

impl<P: Clone + 'static> Sender<P> for Turn<P> {
    async fn send(&self) -> P {
        let (params, is_first) = poll_fn(|cx| match self.report(Machine::send).flatten() {
            Some(sent) => Poll::Ready(sent),
            None => {
                let waker = cx.waker().clone();
                self.runner.state.update(|state| state.parked = Some(waker));
                Poll::Pending
            }
        })
        .await;
        if is_first {
            self.pace(Pace::begin);
        }
        P::clone(&params)
    }

    fn may_retry(&self, pause: Duration, retries: u32) -> bool {
        self.pace(|pace| pace.fail(pause));
        self.report(|machine, id| machine.may_retry(id, retries)) == Some(true)
    }

    fn interrupt(&self) {
        self.report(Machine::interrupt);
    }
}
