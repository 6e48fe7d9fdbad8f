use std::time::Duration;

use super::attempts::{Attempts, TimeLimit};
use super::outcome::Outcome;
use super::progress::Progress;
use super::runner::{Overlap, Runner};
use crate::hooks::time::timer::{SHORTEST_PERIOD, Timer};
use crate::hooks::{use_debounce_fn, use_throttle_fn};
use crate::prelude::*;

/// Runs `fetcher` on demand, and keeps its `data`, `error` and `loading`, which change together.
///
/// The latest run wins: an earlier one is dropped without touching any field. Each run is a scope,
/// so what `fetcher` makes or spawns ends with the run, and a signal has no place in its result.
/// To run whenever a value changes, see [`use_resource`](super::use_resource).
///
/// A fetcher takes one parameter: a tuple for several, and `()` for none, as in `async |()| ..` and
/// `run(())`. A callback that calls a method on its value needs the type written:
/// `.on_success(|user: &User| user.greet())`.
///
/// ```
/// use composables::{hooks::use_request, prelude::*};
///
/// App::new().block_on(async {
///     let number = use_request(async |text: &'static str| text.parse::<u32>());
///
///     number.run("42");
///     assert!(number.loading.get());
///     number.settled().await;
///     assert_eq!(number.data.get(), Some(42));
///
///     number.run("many");
///     number.settled().await;
///     assert!(number.error.get().is_some());
///     assert_eq!(number.data.get(), Some(42));
/// });
/// ```
#[composable]
pub fn use_request<P: Clone + 'static, T: 'static, E: 'static>(
    fetcher: impl AsyncFn(P) -> Result<T, E> + 'static,
    /// What to do with a new run while another is under way.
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
    #[default(Overlap::Latest)]
    overlap: Overlap,
    /// Holds a run back until no other has been asked for in this long.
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
    #[default(None)]
    debounce: Option<Duration>,
    /// Starts at most one run in this long: the first at once, and the last at the period's end.
    /// While the next is held back, a run's success still lands, but not its failure.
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
    #[default(None)]
    throttle: Option<Duration>,
    /// Runs again this long after each run ends, well or badly, until `cancel`.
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
    #[default(None)]
    poll: Option<Duration>,
    /// How many more attempts a run makes after a failure. Only the last failure is reported.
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
    #[default(0)]
    retry: u32,
    /// Which failures are worth another attempt.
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
    #[default(|_| true)]
    retry_if: impl Fn(&E) -> bool + 'static,
    /// The wait before the first retry. It doubles for each one after, up to 30 seconds.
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
    #[default(Duration::from_secs(1))]
    backoff: Duration,
    /// How long each attempt may take, and the error to report: `(duration, error)`.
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
    #[default(TimeLimit::none())]
    timeout: impl Into<TimeLimit<E>>,
    /// While this is false, runs wait to start, and do not count as `loading`.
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
    #[default(true)]
    ready: impl Into<ReadSignal<bool>>,
    /// Called with each new `data`, before any effect sees it. It cannot `mutate` what it is lent.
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
    #[default(|_| ())]
    on_success: impl Fn(&T) + 'static,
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
    #[default(|_| ())]
    on_error: impl Fn(&E) + 'static,
) -> Request<P, T, E> {
    let ready = ready.into();
    let (outcome, runner, poller) = (Outcome::new(), Runner::new(ready), Timer::new());
    let last = stored(None::<P>);

    let admit = move |params: P| {
        match overlap {
            Overlap::Ignore if runner.is_busy() => return,
            Overlap::Ignore | Overlap::Latest => runner.clear(),
            Overlap::Queue => {}
        }
        outcome.error.clear();
        last.set(Some(params.clone()));
        runner.push(params);
    };
    let throttled = throttle.map(|period| use_throttle_fn(period, admit));
    let pace = move |params| match throttled {
        Some(throttled) => throttled.call(params),
        None => admit(params),
    };
    let debounced = debounce.map(|delay| use_debounce_fn(delay, pace));
    let is_held = move || {
        debounced.is_some_and(|it| it.pending.get()) || throttled.is_some_and(|it| it.pending.get())
    };
    let loading = computed(move || runner.is_busy() || (is_held() && ready.get()));

    let attempts = Attempts {
        timeout: timeout.into(),
        retry,
        retry_if,
        backoff,
    };
    let work = async move |params| {
        // The run before this one may have failed while this one waited.
        outcome.error.clear();
        attempts.make(&fetcher, params).await
    };
    runner.serve(work, move |result| {
        if let Some(period) = poll.filter(|_| !is_held() && !runner.is_waiting()) {
            poller.start(period.max(SHORTEST_PERIOD), move || {
                last.get().into_iter().for_each(admit);
            });
        }
        match result {
            Ok(data) => outcome.data.fill(data, &on_success),
            Err(_) if overlap == Overlap::Latest && is_held() => {}
            Err(error) => outcome.error.fill(error, &on_error),
        }
    });

    let run = move |params| {
        poller.cancel();
        outcome.error.clear();
        let Some(debounced) = debounced else {
            return pace(params);
        };
        if overlap == Overlap::Latest {
            runner.clear();
        }
        debounced.call(params);
    };
    let cancel = move || {
        debounced.inspect(|it| it.cancel());
        throttled.inspect(|it| it.cancel());
        poller.cancel();
        runner.clear();
    };

    expose! {
        //! An async function to run, and how its runs went. Made by [`use_request`].

        /// The last success. It stays through later runs and failures.
        data: Option<T> = outcome.data.value,
        /// The last run's failure. A new run clears it.
        error: Option<E> = outcome.error.value,
        /// Whether an answer is to come: a run is under way, or held by `debounce` or `throttle`.
        loading: bool,
        /// Asks for a run with these parameters.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let echo = use_request(async |n: u32| Ok::<_, ()>(n));
        /// echo.run(1);
        /// echo.settled().await;
        /// assert_eq!(echo.data.get(), Some(1));
        /// # });
        /// ```
        fn run(params: P),
        /// Asks for a run with the last parameters. Before the first run it does nothing.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let price = signal(3);
        /// let total = use_request(async move |count: u32| Ok::<_, ()>(count * price.get()));
        /// total.run(2);
        /// total.settled().await;
        /// price.set(4);
        /// total.refresh();
        /// total.settled().await;
        /// assert_eq!(total.data.get(), Some(8));
        /// # });
        /// ```
        fn refresh() = move || {
            if let Some(params) = last.get().filter(|_| !is_held()) {
                run(params);
            }
        },
        /// Starts the run that `debounce` or `throttle` is holding back, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// let options = RequestOptions::new().debounce(Duration::from_secs(60));
        /// let echo = use_request_with(async |n: u32| Ok::<_, ()>(n), options);
        /// echo.run(1);
        /// echo.flush();
        /// advance(Duration::ZERO);
        /// assert_eq!(echo.data.get(), Some(1));
        /// # });
        /// ```
        fn flush() = move || {
            debounced.inspect(|it| it.flush());
            throttled.inspect(|it| it.flush());
        },
        /// Drops every run that is under way or waiting, and stops polling until the next.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let echo = use_request(async |n: u32| Ok::<_, ()>(n));
        /// echo.run(1);
        /// echo.cancel();
        /// assert_eq!((echo.loading.get(), echo.data.get()), (false, None));
        /// # });
        /// ```
        fn cancel(),
        /// Cancels, and forgets the data, the error and the last parameters.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let echo = use_request(async |n: u32| Ok::<_, ()>(n));
        /// echo.run(1);
        /// echo.settled().await;
        /// echo.reset();
        /// assert_eq!(echo.data.get(), None);
        /// # });
        /// ```
        fn reset() = move || {
            cancel();
            last.set(None);
            outcome.data.clear();
            outcome.error.clear();
        },
        pub(super) let outcome: Outcome<T, E>,
        pub(super) let progress: Progress = Progress::new(loading),
    }
}

impl<P: 'static, T: 'static, E: 'static> Request<P, T, E> {
    /// Changes `data` in place, as for an optimistic update. A run that is under way goes on, and
    /// its answer replaces the change.
    ///
    /// ```
    /// # use composables::{hooks::use_request, prelude::*};
    /// # App::new().run(|| {
    /// let likes = use_request(async |_post: u32| Ok::<u32, String>(7));
    /// likes.mutate(|likes| *likes = Some(8));
    /// assert_eq!(likes.data.get(), Some(8));
    /// # });
    /// ```
    #[track_caller]
    pub fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        self.outcome.mutate(f);
    }

    /// Waits until `loading` is false, or the request's scope has ended.
    ///
    /// ```
    /// # use composables::{hooks::use_request, prelude::*};
    /// # App::new().block_on(async {
    /// let double = use_request(async |n: u32| Ok::<_, String>(n * 2));
    /// double.run(4);
    /// double.settled().await;
    /// assert_eq!(double.data.get(), Some(8));
    /// # });
    /// ```
    pub async fn settled(self) {
        self.progress.settled().await;
    }
}
