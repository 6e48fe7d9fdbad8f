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
    #[default(Overlap::Latest)]
    overlap: Overlap,
    /// Holds a run back until no other has been asked for in this long.
    #[default(None)]
    debounce: Option<Duration>,
    /// Starts at most one run in this long: the first at once, and the last at the period's end.
    /// While the next is held back, a run's success still lands, but not its failure.
    #[default(None)]
    throttle: Option<Duration>,
    /// Runs again this long after each run ends, well or badly, until `cancel`.
    #[default(None)]
    poll: Option<Duration>,
    /// How many more attempts a run makes after a failure. Only the last failure is reported.
    #[default(0)]
    retry: u32,
    /// Which failures are worth another attempt.
    #[default(|_| true)]
    retry_if: impl Fn(&E) -> bool + 'static,
    /// The wait before the first retry. It doubles for each one after, up to 30 seconds.
    #[default(Duration::from_secs(1))]
    backoff: Duration,
    /// How long each attempt may take, and the error to report: `(duration, error)`.
    #[default(TimeLimit::none())]
    timeout: impl Into<TimeLimit<E>>,
    /// While this is false, runs wait to start, and do not count as `loading`.
    #[default(true)]
    ready: impl Into<ReadSignal<bool>>,
    /// Called with each new `data`, before any effect sees it. It cannot `mutate` what it is lent.
    #[default(|_| ())]
    on_success: impl Fn(&T) + 'static,
    /// Called with each new `error`, before any effect sees it.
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
        /// The last success. It stays through later runs and failures.
        data: Option<T> = outcome.data.value,
        /// The last run's failure. A new run clears it.
        error: Option<E> = outcome.error.value,
        /// Whether an answer is to come: a run is under way, or held by `debounce` or `throttle`.
        loading: bool,
        /// Asks for a run with these parameters.
        fn run(params: P),
        /// Asks for a run with the last parameters. Before the first run it does nothing.
        fn refresh() = move || {
            if let Some(params) = last.get().filter(|_| !is_held()) {
                run(params);
            }
        },
        /// Starts the run that `debounce` or `throttle` is holding back, if there is one.
        fn flush() = move || {
            debounced.inspect(|it| it.flush());
            throttled.inspect(|it| it.flush());
        },
        /// Drops every run that is under way or waiting, and stops polling until the next.
        fn cancel(),
        /// Cancels, and forgets the data, the error and the last parameters.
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
