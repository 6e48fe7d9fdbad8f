//! When to connect, to wait and to give up.
//!
//! One task at a time makes attempts. `open`, `close` and a new URL cancel it, but a task that is
//! cancelled from its own callback runs on to its next wait. So each task has a number, and reaches
//! signals and callbacks only through [`Turn`], which stops one whose number is old.

use std::rc::Rc;
use std::time::Duration;

use super::options::Policy;
use super::turn::Turn;
use super::{Attempt, ConnectionError, ConnectionStatus, Settings};
use crate::hooks::shared::race;
use crate::hooks::shared::{Backoff, LONGEST_PAUSE};
use crate::hooks::{HttpHeaders, use_online};
use crate::prelude::*;

/// So that a zero, from an option or from a server, cannot spin.
const SHORTEST_WAIT: Duration = Duration::from_millis(10);

/// What is said over a connection.
pub(crate) trait Protocol: Copy + 'static {
    /// Connects, and goes on until the connection ends. It may be dropped at any wait.
    async fn converse(self, attempt: &Attempt<'_>) -> Ending;

    /// The attempt, if there is one, is over: through a failure, or by the app's wish.
    fn hang_up(self, has_failed: bool);

    /// The URL has changed, so what came from the last one no longer holds.
    fn forget(self);

    /// The wait that the server has asked for between connections.
    fn asked_wait(self) -> Option<Duration> {
        None
    }
}

pub(crate) enum Ending {
    Failed(ConnectionError),
    /// The server has no more for now, and expects another connection.
    Paused,
    /// The server has no more.
    Finished,
}

#[derive(Clone, Copy)]
pub(crate) struct Machine {
    pub(crate) status: Signal<ConnectionStatus>,
    pub(crate) error: Signal<Option<ConnectionError>>,
    pub(crate) scope: Scope,
    /// False from a `close` to the next `open`. It stays true when the machine gives up.
    is_wanted: Stored<bool>,
    task: Stored<Option<Task<()>>>,
    pub(super) number: Stored<u64>,
}

/// A machine with its protocol and its target.
#[derive(Clone, Copy)]
pub(crate) struct Running<P> {
    machine: Machine,
    protocol: P,
    target: (ReadSignal<String>, ReadSignal<HttpHeaders>),
    policy: Stored<Rc<Policy>>,
}

impl Machine {
    pub(crate) fn new() -> Self {
        Self {
            status: signal(ConnectionStatus::Closed),
            error: signal(None),
            scope: Scope::current(),
            is_wanted: stored(false),
            task: stored(None),
            number: stored(0),
        }
    }

    /// Also gives the effect that follows the URL, to feed what the protocol writes at a change.
    pub(crate) fn run<P: Protocol>(
        self,
        protocol: P,
        url: ReadSignal<String>,
        settings: Settings,
    ) -> (Running<P>, Effect) {
        let running = Running {
            machine: self,
            protocol,
            target: (url, (settings.headers)()),
            policy: stored(Rc::new(settings.policy)),
        };
        self.is_wanted.set(!settings.start_closed);
        let following = watch_immediate(running.target, move |(url, _), old| {
            if old.is_some_and(|(old, _)| old != url) {
                protocol.forget();
            }
            running.restart();
        });
        let retrying = watch(use_online(), move |&is_online, _| {
            if is_online && self.status.get() == ConnectionStatus::Reconnecting {
                running.restart();
            }
        });
        retrying.feeds(self.status).feeds(self.error);
        (running, following.feeds(self.status).feeds(self.error))
    }

    /// Lets a change of URL that is due take hold first. `None` once the hook has gone.
    pub(crate) fn fresh_status(self) -> Option<ConnectionStatus> {
        untrack(|| self.status.try_get())
    }
}

impl<P: Protocol> Running<P> {
    pub(crate) fn open(self) {
        use ConnectionStatus::{Closed, Reconnecting};
        if matches!(self.machine.fresh_status(), Some(Closed | Reconnecting)) {
            self.machine.is_wanted.set(true);
            self.restart();
        }
    }

    pub(crate) fn close(self) {
        if self.machine.fresh_status().is_some() {
            self.machine.is_wanted.set(false);
            self.restart();
        }
    }

    fn restart(self) {
        let Self { machine, .. } = self;
        // A cleanup may ask, and the end of the scope closes the connection anyway.
        if machine.scope.is_disposed() {
            return;
        }
        machine.number.update(|number| *number += 1);
        if let Some(task) = machine.task.with_mut(Option::take) {
            task.cancel();
        }
        self.protocol.hang_up(false);
        if !machine.is_wanted.get() {
            return machine.status.set(ConnectionStatus::Closed);
        }
        let turn = Turn::new(machine);
        let (url, headers) = (self.target.0.peek(), self.target.1.peek());
        let task = async move { turn.timed(self.keep_up(&turn, &url, &headers)).await };
        machine.task.set(Some(machine.scope.run(|| spawn(task))));
        machine.error.set(None);
        machine.status.set(ConnectionStatus::Connecting);
    }

    async fn keep_up(self, turn: &Turn, url: &str, headers: &HttpHeaders) {
        let (Self { machine, .. }, policy) = (self, self.policy.get());
        let mut retries = 0;
        loop {
            let attempt = Attempt::new(turn, url, headers);
            let watchdog = async { Ending::Failed(attempt.overdue(&policy).await) };
            let ending = race(self.protocol.converse(&attempt), watchdog).await;
            if attempt.has_served() || matches!(ending, Ending::Paused) {
                retries = 0;
            }
            let mut wait = None;
            turn.act(|| {
                turn.guard(|| wait = self.wait_after(&ending, retries, &policy).map(sleep));
                // `retry_if` may have closed it, or opened it anew.
                if !turn.is_current() {
                    return;
                }
                self.protocol.hang_up(true);
                machine.error.set(match ending {
                    Ending::Failed(error) => Some(error),
                    Ending::Paused | Ending::Finished => None,
                });
                machine.status.set(match wait {
                    Some(_) => ConnectionStatus::Reconnecting,
                    None => ConnectionStatus::Closed,
                });
            })
            .await;
            let Some(wait) = wait else { return };
            wait.await;
            retries = retries.saturating_add(1);
        }
    }

    /// `None` to give up.
    fn wait_after(self, ending: &Ending, retries: u32, policy: &Policy) -> Option<Duration> {
        let pause = match ending {
            _ if policy.retry.is_some_and(|most| retries >= most) => return None,
            Ending::Failed(error) if (policy.retry_if)(error) => error.retry_after(),
            Ending::Paused => None,
            Ending::Failed(_) | Ending::Finished => return None,
        };
        let asked = self.protocol.asked_wait();
        let least = asked.max(pause.map(|pause| pause.min(LONGEST_PAUSE)));
        let first = asked.unwrap_or(policy.backoff).max(SHORTEST_WAIT);
        let wait = Backoff {
            first,
            jitter: true,
        }
        .wait(retries);
        Some(wait.max(least.unwrap_or_default()))
    }
}
