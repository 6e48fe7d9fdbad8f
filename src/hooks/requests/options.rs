//! The options of every kind of request. Each is defined here, once: the builders of other hooks
//! wrap a [`RequestOptions`], and take its methods through `forward_options!`.

use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

use super::TimeLimit;
use super::attempts::Attempts;
use super::pacing::{Overlap, Pacing};
use crate::prelude::*;

/// The options of [`use_request_with`](super::use_request_with).
#[must_use]
pub struct RequestOptions<P, T, E> {
    pub(crate) settings: Settings<T, E>,
    params: PhantomData<fn() -> P>,
}

pub(crate) struct Settings<T, E> {
    pub(super) pacing: Pacing,
    pub(crate) attempts: Attempts<E>,
    /// Put off, since a constant becomes a signal of the hook's scope.
    pub(super) ready: Box<dyn FnOnce() -> ReadSignal<bool>>,
    pub(super) on_success: Box<dyn Fn(&T)>,
    pub(super) on_error: Box<dyn Fn(&E)>,
}

impl<P, T, E> RequestOptions<P, T, E> {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            settings: Settings {
                pacing: Pacing::default(),
                attempts: Attempts::default(),
                ready: Box::new(|| true.into()),
                on_success: Box::new(|_| ()),
                on_error: Box::new(|_| ()),
            },
            params: PhantomData,
        }
    }

    /// What to do with a new run while another is under way. By default the latest wins.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let options = RequestOptions::new().overlap(Overlap::Ignore);
    /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
    /// echo.run(1);
    /// echo.run(2);
    /// echo.settled().await;
    /// assert_eq!(echo.data.get(), Some(1));
    /// # });
    /// ```
    pub fn overlap(mut self, overlap: Overlap) -> Self {
        self.settings.pacing.overlap = overlap;
        self
    }

    /// Holds a run back until no other has been asked for in this long. A resource's first run is
    /// not held.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().debounce(Duration::from_secs(2));
    /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
    /// echo.run(1);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), None);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), Some(1));
    /// # });
    /// ```
    pub fn debounce(mut self, debounce: impl Into<Option<Duration>>) -> Self {
        self.settings.pacing.debounce = debounce.into();
        self
    }

    /// Starts at most one run in this long, polls aside: the first at once, and the last at the
    /// period's end. While the next is held back, a run's success still lands, but under
    /// [`Overlap::Latest`] not its failure.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().throttle(Duration::from_secs(2));
    /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
    /// echo.run(1);
    /// echo.run(2);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), Some(1));
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), Some(2));
    /// # });
    /// ```
    pub fn throttle(mut self, throttle: impl Into<Option<Duration>>) -> Self {
        self.settings.pacing.throttle = throttle.into();
        self
    }

    /// Runs again this long after each run ends, well or badly, until `cancel`. A poll leaves
    /// `error` as it is until it has an outcome of its own.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().poll(Duration::from_secs(10));
    /// let calls = signal(0);
    /// let fetcher = async move |()| {
    ///     calls.update(|n| *n += 1);
    ///     Ok::<_, ()>(())
    /// };
    /// use_request_with(fetcher, options).run(());
    /// advance(Duration::from_secs(25));
    /// assert_eq!(calls.get(), 3);
    /// # });
    /// ```
    pub fn poll(mut self, poll: impl Into<Option<Duration>>) -> Self {
        self.settings.pacing.poll = poll.into();
        self
    }

    /// How many more attempts a run makes after a failure; by default none. Only the last failure
    /// is reported.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().retry(2);
    /// let calls = signal(0);
    /// let fetcher = async move |()| {
    ///     calls.update(|n| *n += 1);
    ///     Err::<(), _>("down")
    /// };
    /// use_request_with(fetcher, options).run(());
    /// advance(Duration::from_secs(60));
    /// assert_eq!(calls.get(), 3);
    /// # });
    /// ```
    pub fn retry(mut self, retry: u32) -> Self {
        self.settings.attempts.retry = retry;
        self
    }

    /// Which failures are worth another attempt. By default all are.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().retry(2).retry_if(|status: &u16| *status >= 500);
    /// let fail = use_request_with(async |status: u16| Err::<(), _>(status), options);
    /// fail.run(404);
    /// advance(Duration::ZERO);
    /// assert_eq!(fail.error.get(), Some(404));
    /// # });
    /// ```
    pub fn retry_if(mut self, retry_if: impl Fn(&E) -> bool + 'static) -> Self {
        self.settings.attempts.retry_if = Some(Box::new(retry_if));
        self
    }

    /// The wait before the first retry, by default a second. It doubles for each one after, up to
    /// 30 seconds. A `refresh` that a failure sets off, as from `on_error`, waits in the same way.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().retry(2).backoff(Duration::from_secs(5));
    /// let fail = use_request_with(async |status: u16| Err::<(), _>(status), options);
    /// fail.run(503);
    /// advance(Duration::from_secs(14));
    /// assert!(fail.loading.get());
    /// advance(Duration::from_secs(1)); // 5 + 10
    /// assert_eq!(fail.error.get(), Some(503));
    /// # });
    /// ```
    pub fn backoff(mut self, backoff: Duration) -> Self {
        self.settings.attempts.backoff.first = backoff;
        self
    }

    /// Takes a random part of up to half off each wait of the [`backoff`](Self::backoff), so that
    /// requests that fail together do not all retry together. It is off by default.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = RequestOptions::new().retry(1).backoff(Duration::from_secs(10)).jitter(true);
    /// let fail = use_request_with(async |status: u16| Err::<(), _>(status), options);
    /// fail.run(503);
    /// advance(Duration::from_secs(4));
    /// assert!(fail.loading.get());
    /// advance(Duration::from_secs(6)); // The retry came after 5 to 10 seconds.
    /// assert_eq!(fail.error.get(), Some(503));
    /// # });
    /// ```
    pub fn jitter(mut self, jitter: bool) -> Self {
        self.settings.attempts.backoff.jitter = jitter;
        self
    }

    /// How long each attempt may take, and the error to report: `(duration, error)`. By default
    /// there is no limit.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # use std::future::pending;
    /// let options = RequestOptions::new().timeout((Duration::from_secs(5), "too slow"));
    /// let ping = use_request_with(async |()| pending::<Result<(), &str>>().await, options);
    /// ping.run(());
    /// advance(Duration::from_secs(5));
    /// assert_eq!(ping.error.get(), Some("too slow"));
    /// # });
    /// ```
    pub fn timeout(mut self, timeout: impl Into<TimeLimit<E>>) -> Self {
        self.settings.attempts.timeout = timeout.into();
        self
    }

    /// While this is false, nothing is sent: runs, retries and polls wait, and do not count as
    /// `loading`. An attempt that is out already goes on.
    ///
    /// A newer run takes the place of those that wait. But a request with [`Overlap::Queue`] keeps
    /// them all, and one with [`Overlap::Ignore`] keeps a run that has begun.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let signed_in = signal(false);
    /// let options = RequestOptions::new().ready(signed_in);
    /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
    /// echo.run(1);
    /// assert!(!echo.loading.get());
    /// signed_in.set(true);
    /// echo.settled().await;
    /// assert_eq!(echo.data.get(), Some(1));
    /// # });
    /// ```
    pub fn ready(mut self, ready: impl Into<ReadSignal<bool>> + 'static) -> Self {
        self.settings.ready = Box::new(|| ready.into());
        self
    }

    /// Called with each new `data`, before any effect sees it. A request also calls it with an
    /// answer that [`mutate`](super::Request::mutate) kept out of `data`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let last = signal(0);
    /// let options = RequestOptions::new().on_success(move |n: &u32| last.set(*n));
    /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
    /// echo.run(7);
    /// echo.settled().await;
    /// assert_eq!(last.get(), 7);
    /// # });
    /// ```
    pub fn on_success(mut self, on_success: impl Fn(&T) + 'static) -> Self {
        self.settings.on_success = Box::new(on_success);
        self
    }

    /// Called with each new `error`, before any effect sees it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let last = signal(0);
    /// let options = RequestOptions::new().on_error(move |status: &u16| last.set(*status));
    /// let fail = use_request_with(async |status: u16| Err::<(), _>(status), options);
    /// fail.run(503);
    /// fail.settled().await;
    /// assert_eq!(last.get(), 503);
    /// # });
    /// ```
    pub fn on_error(mut self, on_error: impl Fn(&E) + 'static) -> Self {
        self.settings.on_error = Box::new(on_error);
        self
    }
}

impl<P, T, E> Default for RequestOptions<P, T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P, T, E> fmt::Debug for RequestOptions<P, T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RequestOptions")
            .field("pacing", &self.settings.pacing)
            .field("attempts", &self.settings.attempts)
            .finish_non_exhaustive()
    }
}

/// In the `impl` of a builder with a field `request`, writes the methods that every builder has
/// alike. `retry_if` and `timeout` are left to it, since they depend on what it knows of its errors.
macro_rules! forward_options {
    ($T:ty, $E:ty) => {
        $crate::hooks::requests::options::forward_options! {
            overlap: $crate::hooks::Overlap;
            debounce: impl Into<Option<std::time::Duration>>;
            throttle: impl Into<Option<std::time::Duration>>;
            poll: impl Into<Option<std::time::Duration>>;
            retry: u32;
            backoff: std::time::Duration;
            jitter: bool;
            ready: impl Into<$crate::ReadSignal<bool>> + 'static;
            on_success: impl Fn(&$T) + 'static;
            on_error: impl Fn(&$E) + 'static;
        }
    };
    ($($name:ident: $value:ty;)+) => {$(
        #[doc = concat!(
            "As [`RequestOptions::", stringify!($name), "`]",
            "(crate::hooks::RequestOptions::", stringify!($name), ")."
        )]
        pub fn $name(mut self, $name: $value) -> Self {
            self.request = self.request.$name($name);
            self
        }
    )+};
}

pub(crate) use forward_options;
