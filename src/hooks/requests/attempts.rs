//! What happens within one run of a request: its time limit and its retries.

use std::fmt;
use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use super::machine::Machine;
use super::runner::Turn;
use crate::hooks::shared::{Backoff, LONGEST_PAUSE};
use crate::sleep;

/// How long an attempt may take, and the error to report when it takes longer. The value of
/// [`RequestOptions::timeout`](super::RequestOptions::timeout).
///
/// It converts from `(duration, error)` if the error is `Clone`.
pub struct TimeLimit<E>(Option<(Duration, Box<dyn Fn() -> E>)>);

impl<E: Clone + 'static> From<(Duration, E)> for TimeLimit<E> {
    fn from((limit, error): (Duration, E)) -> Self {
        Self::new(limit, move || error.clone())
    }
}

impl<E> TimeLimit<E> {
    /// An attempt that is still going after `limit` is dropped, and fails with `error()`.
    ///
    /// ```
    /// use composables::{hooks::*, testing};
    /// use std::{future::pending, time::Duration};
    ///
    /// testing::app().run(|| {
    ///     let limit = TimeLimit::new(Duration::from_secs(5), || "too slow");
    ///     let ping = use_request_with(
    ///         async |()| pending::<Result<(), _>>().await,
    ///         RequestOptions::new().timeout(limit),
    ///     );
    ///
    ///     ping.run(());
    ///     testing::advance(Duration::from_secs(5));
    ///     assert_eq!(ping.error.get(), Some("too slow"));
    /// });
    /// ```
    #[must_use]
    pub fn new(limit: Duration, error: impl Fn() -> E + 'static) -> Self {
        Self(Some((limit, Box::new(error))))
    }

    /// An attempt may take any time.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # use std::future::pending;
    /// let options = RequestOptions::new().timeout(TimeLimit::none());
    /// let wait = use_request_with(async |()| pending::<Result<(), ()>>().await, options);
    /// wait.run(());
    /// advance(Duration::from_secs(3600));
    /// assert!(wait.loading.get());
    /// # });
    /// ```
    #[must_use]
    pub fn none() -> Self {
        Self(None)
    }

    async fn apply<T>(&self, attempt: impl Future<Output = Result<T, E>>) -> Result<T, E> {
        let Some((limit, error)) = &self.0 else {
            return attempt.await;
        };
        let (mut attempt, mut expiry) = (pin!(attempt), pin!(sleep(*limit)));
        poll_fn(|cx| match attempt.as_mut().poll(cx) {
            Poll::Pending => expiry.as_mut().poll(cx).map(|()| Err(error())),
            answer => answer,
        })
        .await
    }
}

impl<E> fmt::Debug for TimeLimit<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = self.0.as_ref().map(|(limit, _)| limit);
        f.debug_tuple("TimeLimit").field(&limit).finish()
    }
}

type Predicate<E> = Box<dyn Fn(&E) -> bool>;

/// The options that shape one run, and what a hook knows of its own protocol.
pub(crate) struct Attempts<E> {
    pub(super) timeout: TimeLimit<E>,
    pub(super) retry: u32,
    /// Without one, every failure is retried.
    pub(crate) retry_if: Option<Predicate<E>>,
    pub(crate) backoff: Backoff,
    /// How long a failure asks to be left alone.
    pub(crate) retry_after: fn(&E) -> Option<Duration>,
    /// Whether the attempt that has just succeeded is safe to make again, unasked.
    pub(crate) may_repeat: Box<dyn Fn() -> bool>,
}

impl<E> Default for Attempts<E> {
    fn default() -> Self {
        Self {
            timeout: TimeLimit::none(),
            retry: 0,
            retry_if: None,
            backoff: Backoff::default(),
            retry_after: |_| None,
            may_repeat: Box::new(|| true),
        }
    }
}

impl<E> Attempts<E> {
    /// The attempts of one run of a request.
    pub(super) async fn make<P: Clone + 'static, T>(
        &self,
        turn: Turn<P>,
        fetcher: &impl AsyncFn(P) -> Result<T, E>,
    ) -> Result<T, E> {
        let send = async || P::clone(&*turn.send().await);
        let may_retry = || turn.report(Machine::rest) == Some(true);
        self.repeat(send, may_retry, fetcher).await
    }

    /// The first success, or the last failure. `send` waits until an attempt may go out, and gives
    /// its parameters. `may_retry` has the last word on a failure that the options would retry.
    pub(crate) async fn repeat<P, T>(
        &self,
        send: impl AsyncFn() -> P,
        may_retry: impl Fn() -> bool,
        fetcher: &impl AsyncFn(P) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut retries = 0;
        loop {
            let params = send().await;
            let wait = match self.timeout.apply(fetcher(params)).await {
                Err(error)
                    if retries < self.retry && self.is_worth_retrying(&error) && may_retry() =>
                {
                    self.backoff.wait(retries).max(self.pause_after(&error))
                }
                outcome => return outcome,
            };
            sleep(wait).await;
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

impl<E> fmt::Debug for Attempts<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Attempts")
            .field("timeout", &self.timeout)
            .field("retry", &self.retry)
            .field("backoff", &self.backoff)
            .finish_non_exhaustive()
    }
}
