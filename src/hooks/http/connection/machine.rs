//! When to connect, to wait and to give up.
//!
//! Each attempt is one run, with the wait before it, and starts the next as it ends. `open`, `close`
//! and a new URL replace the run. One that is replaced from its own callback goes on to its next
//! wait, so it reaches signals and callbacks only through [`Turn`], which stops it.

use std::rc::Rc;
use std::time::Duration;

use composables_runtime::__private::Cause;

use super::options::Policy;
use super::retries::Retries;
use super::returns::Returns;
use super::turn::Turn;
use super::{
    Attempt, ConnectionError, ConnectionStatus, Ending, HangUp, Machine, Protocol, Settings,
};
use crate::hooks::http::error::Outlook;
use crate::hooks::shared::{Ask, Break, LONGEST_PAUSE, Network, Pace, Run, RunSlot, race};
use crate::hooks::{FetchError, HttpHeaders};
use crate::prelude::*;

/// A machine with its protocol and its target.
#[derive(Clone, Copy)]
pub(crate) struct Running<P> {
    machine: Machine,
    protocol: P,
    target: (ReadSignal<String>, ReadSignal<HttpHeaders>),
    policy: Stored<Rc<Policy>>,
    /// False from a `close` to the next `open`. It stays true when the machine gives up.
    is_wanted: Stored<bool>,
    retries: Stored<Retries>,
    slot: Stored<RunSlot>,
    /// The last run that was started, and at whose wish.
    run: Stored<Option<Run>>,
    started_by: Stored<By>,
    pace: Stored<Pace>,
    returns: Stored<Returns>,
}

/// Whose wish an attempt is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum By {
    App,
    /// It is a retry, or the network has come back.
    Hook,
}

impl Machine {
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
            is_wanted: stored(!settings.start_closed),
            retries: stored(Retries::default()),
            slot: stored(RunSlot::new()),
            run: stored(None),
            started_by: stored(By::App),
            pace: stored(Pace::default()),
            returns: stored(Returns::default()),
        };
        spawn(running.follow_network());
        let following = watch_immediate(running.target, move |(url, _), old| {
            if old.is_some_and(|(old, _)| old != url) {
                protocol.forget();
            }
            running.retarget();
        });
        (running, following.feeds(self.status).feeds(self.error))
    }
}

impl<P: Protocol> Running<P> {
    pub(crate) fn open(self) {
        let is_held = || self.started_by.get() == By::App && self.pace.with(Pace::hold).is_some();
        let has_effect = |status| match status {
            ConnectionStatus::Closed | ConnectionStatus::Reconnecting => true,
            ConnectionStatus::Connecting => is_held(),
            ConnectionStatus::Open => false,
        };
        if self.machine.live_status().is_some_and(has_effect) {
            self.is_wanted.set(true);
            self.ask(Ask::Again);
        }
    }

    pub(crate) fn close(self) {
        if self.machine.live_status().is_some() {
            self.is_wanted.set(false);
            self.protocol.hang_up(HangUp::Closed);
            self.machine.status.set(ConnectionStatus::Closed);
            self.slot.get().cancel();
        }
    }

    fn retarget(self) {
        if self.machine.scope.is_disposed() || !self.is_wanted.get() {
            return;
        }
        // A change that some hook's work has set off may be one round of a loop, as when each
        // refusal has a request fetch a new token. A few of those go out at once.
        let is_from_work = Cause::current().work.is_some();
        self.ask(match self.pace.with(Pace::is_failing) {
            true if is_from_work => Ask::Routine,
            false if !is_from_work => Ask::Anew,
            _ => Ask::Again,
        });
    }

    /// An attempt that is held back shows as any other, so an effect that asked for it settles.
    fn ask(self, ask: Ask) {
        let backoff = self.policy.with(|policy| policy.backoff());
        self.pace.update(|pace| pace.ask(ask, backoff));
        self.retries.update(Retries::start_anew);
        self.restart(By::App, self.pace.with(Pace::hold));
    }

    fn restart(self, by: By, wait: Option<Duration>) {
        self.protocol.hang_up(HangUp::Replaced);
        self.machine.error.set(None);
        self.machine.status.set(ConnectionStatus::Connecting);
        self.start(by, wait);
    }

    /// An open connection is not given up: its protocol asks whether it still works.
    async fn follow_network(self) {
        use ConnectionStatus::{Connecting, Reconnecting};
        let (network, backoff) = (Network::current(), self.policy.with(|it| it.backoff()));
        let is_trying = || matches!(self.machine.live_status(), Some(Connecting | Reconnecting));
        loop {
            network.next_return().await;
            let hold = self.returns.get().hold(backoff);
            if is_trying() && !hold.is_zero() {
                sleep(hold).await;
            }
            if is_trying() {
                if self.returns.with_mut(|it| it.note_attempt(backoff)) {
                    self.retries.update(Retries::start_anew);
                }
                (self.machine).guard(|| batch(|| self.restart(By::Hook, None)));
            }
        }
    }

    fn start(self, by: By, wait: Option<Duration>) {
        self.started_by.set(by);
        let (url, headers) = (self.target.0.peek(), self.target.1.peek());
        // Made outside the task, so that it counts from now and not from the next tick.
        let wait = wait.map(sleep);
        let work = |run| {
            self.run.set(Some(run));
            async move {
                if let Some(wait) = wait {
                    wait.await;
                }
                self.protocol.wait_for_turn(&url).await;
                let turn = Turn::new(self.machine, run);
                turn.timed(self.attempt(&turn, &url, &headers)).await;
            }
        };
        self.slot.get().start(work, move |why| self.break_off(why));
    }

    async fn attempt(self, turn: &Turn, url: &str, headers: &HttpHeaders) {
        let policy = self.policy.get();
        if turn.is_current() && self.started_by.get() == By::App {
            self.pace.update(Pace::begin);
        }
        let attempt = Attempt::new(turn, &policy, self.pace, url, headers);
        let watchdog = async { Ending::Failed(attempt.overdue().await) };
        let ending = race(self.protocol.converse(&attempt), watchdog).await;
        let served_for = attempt.served_for();
        if turn.is_current() && attempt.has_delivered() {
            self.retries.update(Retries::note_brief_connection);
        }
        turn.act(|| self.end(turn, ending, served_for)).await;
    }

    /// An `HttpTransport` has panicked, or has awaited a call that was cancelled.
    fn break_off(self, why: Break) {
        let (cause, outlook) = match why {
            Break::Panicked => ("its transport panicked", Outlook::HOPELESS),
            Break::Dropped => ("its transport was cancelled", Outlook::UNKNOWN),
        };
        let turn = self.run.get().map(|run| Turn::new(self.machine, run));
        if let Some(turn) = turn.filter(Turn::is_current) {
            let url = self.target.0.peek();
            let error = FetchError::network(&url, cause, outlook);
            let ending = Ending::Failed(ConnectionError::from_fetch(&url, error));
            (self.machine.scope).run(|| self.end(&turn, ending, None));
        }
    }

    /// `served_for` is how long the attempt took, unless it counts as a failure.
    fn end(self, turn: &Turn, ending: Ending, served_for: Option<Duration>) {
        let policy = self.policy.get();
        let asked = self.protocol.asked_wait();
        let pause = match &ending {
            Ending::Failed(error) => error.retry_after().map(|it| it.min(LONGEST_PAUSE)),
            Ending::Paused | Ending::Finished => None,
        };
        let least = asked.max(pause).unwrap_or_default();
        if served_for.is_some() {
            self.retries.set(Retries::default());
            self.returns.set(Returns::default());
            self.pace.update(Pace::succeed);
        } else {
            self.pace
                .update(|pace| pace.fail(pause.unwrap_or_default()));
        }

        let (retries, mut goes_on) = (self.retries.get(), false);
        self.machine.guard(|| {
            goes_on = match &ending {
                _ if policy.retry.is_some_and(|most| retries.count >= most) => false,
                Ending::Failed(error) => (policy.retry_if)(error),
                Ending::Paused => true,
                Ending::Finished => false,
            };
        });
        // `retry_if` may have closed it, or opened it anew.
        if !turn.is_current() {
            return;
        }
        self.machine.warn_if_its_maker_reads();
        self.protocol.hang_up(HangUp::Ended);
        // A server that ends its response in good order and says when to come back is being polled.
        let is_polled = matches!(ending, Ending::Paused) && asked >= Some(policy.backoff().first);
        self.machine.error.set(match ending {
            Ending::Failed(error) => Some(error),
            Ending::Paused | Ending::Finished => None,
        });
        if !goes_on {
            return self.machine.status.set(ConnectionStatus::Closed);
        }
        // A server may ask for a short wait, but not for requests more often than the backoff.
        let spent = asked.and(served_for).unwrap_or_default();
        let doublings = if is_polled { 0 } else { retries.doublings };
        let wait = policy.backoff().wait(doublings).saturating_sub(spent);
        self.machine.status.set(ConnectionStatus::Reconnecting);
        self.retries.update(Retries::note_retry);
        self.start(By::Hook, Some(wait.max(least)));
    }
}
