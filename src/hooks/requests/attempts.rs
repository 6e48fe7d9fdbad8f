//! What happens within one run of a request or one load of a key: its time limit, its retries, and
//! its new start when the network comes back.

use std::cell::Cell;
use std::fmt;
use std::future::{pending, poll_fn};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::time::Duration;

use super::TimeLimit;
use crate::hooks::shared::{Backoff, Hunger, LONGEST_PAUSE, Network, race};
use crate::{now, sleep, sleep_until};

type Predicate<E> = Box<dyn Fn(&E) -> bool>;

/// The options that shape one run, and what a hook knows of its own protocol.
pub(crate) struct Attempts<E> {
    pub(super) timeout: TimeLimit<E>,
    pub(super) retry: u32,
    /// Without one, every failure is retried.
    pub(crate) retry_if: Option<Predicate<E>>,
    pub(crate) backoff: Backoff,
    /// Whether a run only reads, and so may start again when the network comes back.
    pub(crate) is_read: bool,
    /// How long a failure asks to be left alone.
    pub(crate) retry_after: fn(&E) -> Option<Duration>,
    /// Whether the attempt that has just succeeded is safe to make again, unasked.
    pub(crate) may_repeat: Box<dyn Fn() -> bool>,
}

/// The run that the attempts are made for.
pub(crate) trait Sender<P> {
    /// Waits until an attempt may go out, and gives its parameters.
    async fn send(&self) -> P;

    /// An attempt has failed, and asks to be left alone for `pause`. The options would retry it, as
    /// one of so many `retries`, and this has the last word.
    fn may_retry(&self, pause: Duration, retries: u32) -> bool;

    /// An attempt was dropped, to be sent again over the network that has come back.
    fn interrupt(&self);
}

thread_local! {
    static WRITES: Cell<u64> = const { Cell::new(0) };
}

/// Says that the attempt that is being polled has sent something that may change the server, such as
/// a POST. It is then no read, whichever hook made it.
#[cfg(feature = "http")]
pub(crate) fn note_write() {
    WRITES.set(WRITES.get() + 1);
}

impl<E> Default for Attempts<E> {
    fn default() -> Self {
        Self {
            timeout: TimeLimit::none(),
            retry: 0,
            retry_if: None,
            backoff: Backoff::default(),
            is_read: false,
            retry_after: |_| None,
            may_repeat: Box::new(|| true),
        }
    }
}

impl<E> Attempts<E> {
    /// The first success, or the last failure.
    pub(crate) async fn make<P, T>(
        &self,
        sender: &impl Sender<P>,
        fetcher: &impl AsyncFn(P) -> Result<T, E>,
    ) -> Result<T, E> {
        let (network, is_read) = (Network::current(), Cell::new(self.is_read));
        let (mut retries, mut hunger) = (0, Hunger::default());
        loop {
            let params = sender.send().await;
            let outcome = {
                // Boxed, so that the size of the user's future counts once.
                let attempt = pin!(self.timeout.apply(Box::pin(fetcher(params))));
                let cut_off = pin!(cut_off(&network, hunger.patience(), &is_read));
                race(noting_writes(attempt, &is_read), cut_off).await
            };
            let pause = match outcome {
                None => {
                    hunger.lose_a_load();
                    sender.interrupt();
                    continue;
                }
                Some(Err(error))
                    if retries < self.retry
                        && self.is_worth_retrying(&error)
                        && sender.may_retry(self.pause_after(&error), self.retry) =>
                {
                    self.pause_after(&error)
                }
                Some(outcome) => return outcome,
            };
            let (wait, started) = (self.backoff.wait(retries).max(pause), now());
            if is_read.get() {
                network.sleep(wait).await;
            } else {
                sleep(wait).await;
            }
            // The network's return does not cut short what the server has asked for.
            if now() < started + pause {
                sleep_until(started + pause).await;
            }
            retries += 1;
        }
    }

    pub(super) fn pause_after(&self, error: &E) -> Duration {
        (self.retry_after)(error).map_or(Duration::ZERO, |pause| pause.min(LONGEST_PAUSE))
    }

    /// A retry that came sooner than it was asked to would only fail again.
    fn is_worth_retrying(&self, error: &E) -> bool {
        self.retry_if.as_ref().is_none_or(|test| test(error))
            && (self.retry_after)(error).is_none_or(|pause| pause <= LONGEST_PAUSE)
    }
}

fn noting_writes<R>(
    mut attempt: impl Future<Output = R> + Unpin,
    is_read: &Cell<bool>,
) -> impl Future<Output = Option<R>> {
    poll_fn(move |cx| {
        let before = WRITES.get();
        let polled = Pin::new(&mut attempt).poll(cx);
        is_read.set(is_read.get() && WRITES.get() == before);
        polled.map(Some)
    })
}

/// Gives `None` when a read should start again: the network has come back since it went out, and it
/// has had its `patience`. Its connection has most likely gone, which may take minutes to show.
async fn cut_off<R>(network: &Rc<Network>, patience: Duration, is_read: &Cell<bool>) -> Option<R> {
    if is_read.get() {
        let started = now();
        network.next_return().await;
        let left = patience.saturating_sub(now() - started);
        if !left.is_zero() {
            sleep(left).await;
        }
    }
    if is_read.get() { None } else { pending().await }
}

impl<E> fmt::Debug for Attempts<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Attempts")
            .field("timeout", &self.timeout)
            .field("retry", &self.retry)
            .field("backoff", &self.backoff.first)
            .field("jitter", &self.backoff.jitter)
            .finish_non_exhaustive()
    }
}
