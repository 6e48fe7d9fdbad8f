//! One connection, from its request to its end, and the time limits on it.

use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::task::Poll;
use std::time::Duration;

use super::options::Policy;
use super::turn::Turn;
use super::{ConnectionError, ConnectionStatus};
use crate::Instant;
use crate::hooks::HttpHeaders;
use crate::hooks::shared::{Network, Pace, race, warn_if_its_maker_reads};
use crate::prelude::*;

/// A connection that ends sooner counts as a failed attempt. So a server that accepts, says that it
/// is busy and hangs up is not called again and again at the shortest wait.
const STEADY: Duration = Duration::from_secs(5);

pub(crate) struct Attempt<'a> {
    pub(crate) url: &'a str,
    pub(crate) headers: &'a HttpHeaders,
    turn: &'a Turn,
    policy: &'a Policy,
    pace: Stored<Pace>,
    began_at: Instant,
    opened_at: Cell<Option<Instant>>,
    heard_at: Cell<Instant>,
    /// Whether the server has been heard since the last probe.
    has_answered: Cell<bool>,
    has_served: Cell<bool>,
    has_delivered: Cell<bool>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        turn: &'a Turn,
        policy: &'a Policy,
        pace: Stored<Pace>,
        url: &'a str,
        headers: &'a HttpHeaders,
    ) -> Self {
        Self {
            url,
            headers,
            turn,
            policy,
            pace,
            began_at: now(),
            opened_at: Cell::new(None),
            heard_at: Cell::new(now()),
            has_answered: Cell::new(false),
            has_served: Cell::new(false),
            has_delivered: Cell::new(false),
        }
    }

    /// Runs `f` as a batch, and goes on unless that has ended the attempt.
    #[cfg(feature = "websocket")]
    pub(crate) async fn act(&self, f: impl FnOnce()) {
        self.turn.act(f).await;
    }

    /// Reports that the connection is open, and runs `first` and `then` in the same batch. `then`
    /// is left out if `first` has ended the attempt.
    pub(crate) async fn open(&self, first: impl FnOnce(), then: impl FnOnce()) {
        self.opened_at.set(Some(now()));
        let turn = self.turn;
        turn.act(|| {
            self.pace.update(Pace::succeed);
            turn.machine.warn_if_its_maker_reads();
            turn.machine.error.set(None);
            turn.machine.status.set(ConnectionStatus::Open);
            turn.machine.guard(first);
            if turn.is_current() {
                then();
            }
        })
        .await;
        self.hear().await;
    }

    /// Runs `f`, which hands a message to the app and writes it to `latest`, as a batch.
    pub(crate) async fn deliver<T: 'static>(&self, latest: Signal<T>, f: impl FnOnce()) {
        warn_if_its_maker_reads(self.turn.machine.scope, latest.readonly());
        self.has_delivered.set(true);
        self.turn.act(f).await;
        self.hear().await;
    }

    /// Notes a sign of life.
    pub(crate) async fn hear(&self) {
        self.heard_at.set(now());
        self.has_answered.set(true);
        self.turn.give_way().await;
    }

    /// Keeps it from counting as a failed attempt, however soon it ends.
    pub(crate) fn count_as_served(&self) {
        self.has_served.set(true);
    }

    pub(super) fn has_delivered(&self) -> bool {
        self.has_delivered.get()
    }

    /// How long it has taken, or `None` if it counts as a failed attempt.
    pub(super) fn served_for(&self) -> Option<Duration> {
        let is_steady = self.opened_at.get().is_some_and(|at| now() - at >= STEADY);
        (self.has_served.get() || is_steady).then(|| now() - self.began_at)
    }

    /// Ends when connecting, or a silence, has taken too long. It must be polled after the
    /// protocol, in the same task: that is how it learns of the opening, and how what has already
    /// arrived counts first after a stall.
    pub(super) async fn overdue(&self) -> ConnectionError {
        let policy = self.policy;
        let opening = poll_fn(|_| match self.opened_at.get() {
            Some(_) => Poll::Ready(None),
            None => Poll::Pending,
        });
        let expiry = async {
            match policy.timeout {
                Some(limit) => sleep(limit).await,
                None => pending().await,
            }
            policy.timeout
        };
        if let Some(limit) = race(opening, expiry).await {
            return ConnectionError::Timeout { limit };
        }
        let Some(limit) = policy.idle_timeout else {
            return pending().await;
        };
        self.silence(limit).await;
        ConnectionError::Silent { limit }
    }

    /// Ends when the network has come back, and the open connection has then been silent for
    /// `period`. It never ends for a hook that would not connect again.
    pub(crate) async fn silent_since_a_return(&self, period: Duration) {
        let network = Network::current();
        network.next_return().await;
        loop {
            let was_open = self.opened_at.get().is_some();
            self.has_answered.set(false);
            let mut has_returned = false;
            let returning = async {
                network.next_return().await;
                has_returned = true;
                pending().await
            };
            race(sleep(period), returning).await;
            if was_open && !self.has_answered.get() && self.policy.retry != Some(0) {
                return;
            }
            if !has_returned {
                network.next_return().await;
            }
        }
    }

    /// Calls `probe` after each `period` of silence, and when the network has come back. Ends if a
    /// period of silence follows. That counts from the probe, so a host that has slept blames nobody.
    #[cfg(feature = "websocket")]
    pub(crate) async fn unanswered(&self, period: Duration, probe: impl Fn()) -> ConnectionError {
        let network = Network::current();
        loop {
            race(self.silence(period), network.next_return()).await;
            let silent_before = (now() - self.heard_at.get()).min(period);
            self.has_answered.set(false);
            probe();
            sleep(period).await;
            if !self.has_answered.get() {
                let limit = period.saturating_add(silent_before);
                return ConnectionError::Silent { limit };
            }
        }
    }

    /// Looks again when the time is up, so that a message costs no timer.
    async fn silence(&self, length: Duration) {
        loop {
            match length.saturating_sub(now() - self.heard_at.get()) {
                Duration::ZERO => return,
                left => sleep(left).await,
            }
        }
    }
}
