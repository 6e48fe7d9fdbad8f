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
use crate::hooks::shared::race;
use crate::prelude::*;

/// A connection that ends sooner, with nothing delivered, counts as a failed attempt. So a server
/// that accepts and hangs up is not called again and again at the shortest wait.
const STEADY: Duration = Duration::from_secs(5);

pub(crate) struct Attempt<'a> {
    pub(crate) url: &'a str,
    pub(crate) headers: &'a HttpHeaders,
    turn: &'a Turn,
    opened_at: Cell<Option<Instant>>,
    heard_at: Cell<Instant>,
    /// Whether the server has been heard since the last probe.
    has_answered: Cell<bool>,
    has_delivered: Cell<bool>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(turn: &'a Turn, url: &'a str, headers: &'a HttpHeaders) -> Self {
        Self {
            url,
            headers,
            turn,
            opened_at: Cell::new(None),
            heard_at: Cell::new(now()),
            has_answered: Cell::new(false),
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
            turn.machine.error.set(None);
            turn.machine.status.set(ConnectionStatus::Open);
            turn.guard(first);
            if turn.is_current() {
                then();
            }
        })
        .await;
        self.hear().await;
    }

    /// Runs `f`, which hands a message to the app, as a batch.
    pub(crate) async fn deliver(&self, f: impl FnOnce()) {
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

    pub(super) fn has_served(&self) -> bool {
        self.has_delivered.get() || self.opened_at.get().is_some_and(|at| now() - at >= STEADY)
    }

    /// Ends when connecting, or a silence, has taken too long. It must be polled after the
    /// protocol, in the same task: that is how it learns of the opening, and how what has already
    /// arrived counts first after a stall.
    pub(super) async fn overdue(&self, policy: &Policy) -> ConnectionError {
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

    /// Calls `probe` after each `period` of silence, and ends if another follows it. The second
    /// counts from the probe, so a host that has slept blames nobody.
    #[cfg(feature = "websocket")]
    pub(crate) async fn unanswered(&self, period: Duration, probe: impl Fn()) -> ConnectionError {
        loop {
            self.silence(period).await;
            self.has_answered.set(false);
            probe();
            sleep(period).await;
            if !self.has_answered.get() {
                let limit = period.saturating_mul(2);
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
