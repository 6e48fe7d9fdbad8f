use std::time::Duration;

use super::outcome::Outcome;
use super::progress::Progress;
use super::{Overlap, RequestOptions, TimeLimit, use_request_with};
use crate::prelude::*;

/// A [request](super::use_request) that runs now, and again whenever `source` changes, with the
/// source's value.
///
/// Only the source is followed, not what `fetcher` reads. To load once, pass `|| ()`.
///
/// ```
/// use composables::{hooks::use_resource, prelude::*};
///
/// async fn load_user(id: u32) -> Result<String, String> {
///     Ok(format!("user {id}"))
/// }
///
/// App::new().block_on(async {
///     let id = signal(1);
///     let user = use_resource(id, load_user);
///     assert!(user.loading.get());
///
///     id.set(2);
///     user.settled().await;
///     assert_eq!(user.data.get().as_deref(), Some("user 2"));
/// });
/// ```
#[composable]
pub fn use_resource<S: Source<Value: Clone>, T: 'static, E: 'static>(
    source: S,
    fetcher: impl AsyncFn(S::Value) -> Result<T, E> + 'static,
    /// What to do with a change or a refresh while a run is under way. After a change that was
    /// ignored, `data` is behind the source until the next change or refresh.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let id = signal(1);
    /// let options = ResourceOptions::new().overlap(Overlap::Ignore);
    /// let echo = use_resource_with(id, async |id| Ok::<_, ()>(id), options);
    /// id.set(2);
    /// echo.settled().await;
    /// assert_eq!(echo.data.get(), Some(1));
    /// # });
    /// ```
    #[default(Overlap::Latest)]
    overlap: Overlap,
    /// Holds each run but the first back until the source has been still for this long.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let id = signal(1);
    /// let options = ResourceOptions::new().debounce(Duration::from_secs(2));
    /// let echo = use_resource_with(id, async |id| Ok::<_, ()>(id), options);
    /// advance(Duration::ZERO);
    /// id.set(2);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), Some(1));
    /// advance(Duration::from_secs(1));
    /// assert_eq!(echo.data.get(), Some(2));
    /// # });
    /// ```
    #[default(None)]
    debounce: Option<Duration>,
    /// As [`RequestOptions::throttle`].
    #[default(None)]
    throttle: Option<Duration>,
    /// As [`RequestOptions::poll`].
    #[default(None)]
    poll: Option<Duration>,
    /// As [`RequestOptions::retry`].
    #[default(0)]
    retry: u32,
    /// As [`RequestOptions::retry_if`].
    #[default(|_| true)]
    retry_if: impl Fn(&E) -> bool + 'static,
    /// As [`RequestOptions::backoff`].
    #[default(Duration::from_secs(1))]
    backoff: Duration,
    /// As [`RequestOptions::timeout`].
    #[default(TimeLimit::none())]
    timeout: impl Into<TimeLimit<E>>,
    /// As [`RequestOptions::ready`].
    #[default(true)]
    ready: impl Into<ReadSignal<bool>>,
    /// As [`RequestOptions::on_success`].
    #[default(|_| ())]
    on_success: impl Fn(&T) + 'static,
    /// As [`RequestOptions::on_error`].
    #[default(|_| ())]
    on_error: impl Fn(&E) + 'static,
) -> Resource<T, E> {
    let options = RequestOptions::new()
        .overlap(overlap)
        .debounce(debounce)
        .throttle(throttle)
        .poll(poll)
        .retry(retry)
        .retry_if(retry_if)
        .backoff(backoff)
        .timeout(timeout)
        .ready(ready.into())
        .on_success(on_success)
        .on_error(on_error);
    let request = use_request_with(fetcher, options);
    let (source, asked) = (stored(source), stored(None));
    let ask = move |value: S::Value| {
        asked.set(Some(value.clone()));
        request.run(value);
    };
    // Not a watch: a `refresh` in the batch that changed the source has asked for it already.
    effect(move || {
        let value = source.with(Source::value);
        if asked.with(|asked| asked.as_ref() != Some(&value)) {
            ask(value);
        }
    });
    request.flush();

    expose! {
        //! A request that follows a source, and how its runs went. Made by [`use_resource`].

        /// The last success. It stays through later runs and failures.
        data: Option<T> = request.data,
        /// The last run's failure. A new run clears it.
        error: Option<E> = request.error,
        /// Whether an answer is to come: a run is under way, or held by `debounce` or `throttle`.
        loading: bool = request.loading,
        /// Asks for a run with the source's value.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let on_server = signal(1);
        /// let copy = use_resource(|| (), async move |()| Ok::<_, ()>(on_server.get()));
        /// copy.settled().await;
        /// on_server.set(2);
        /// copy.refresh();
        /// copy.settled().await;
        /// assert_eq!(copy.data.get(), Some(2));
        /// # });
        /// ```
        fn refresh() = move || ask(source.with(Source::value)),
        /// Starts the run that `debounce` or `throttle` is holding back, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// let id = signal(1);
        /// let options = ResourceOptions::new().debounce(Duration::from_secs(60));
        /// let echo = use_resource_with(id, async |id| Ok::<_, ()>(id), options);
        /// id.set(2);
        /// echo.flush();
        /// advance(Duration::ZERO);
        /// assert_eq!(echo.data.get(), Some(2));
        /// # });
        /// ```
        fn flush() = move || request.flush(),
        /// Drops every run that is under way or waiting, and stops polling until the next.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let echo = use_resource(|| 1, async |id| Ok::<_, ()>(id));
        /// echo.cancel();
        /// assert_eq!((echo.loading.get(), echo.data.get()), (false, None));
        /// # });
        /// ```
        fn cancel() = move || request.cancel(),
        /// Cancels, and forgets the data and the error.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let echo = use_resource(|| 1, async |id| Ok::<_, ()>(id));
        /// echo.settled().await;
        /// echo.reset();
        /// assert_eq!(echo.data.get(), None);
        /// # });
        /// ```
        fn reset() = move || request.reset(),
        pub(self) let outcome: Outcome<T, E> = request.outcome,
        pub(self) let progress: Progress = request.progress,
    }
}

impl<T: 'static, E: 'static> Resource<T, E> {
    /// Changes `data` in place, as [`Request::mutate`](super::Request::mutate) does.
    ///
    /// ```
    /// # use composables::{hooks::use_resource, prelude::*};
    /// # App::new().block_on(async {
    /// let tags = use_resource(|| (), async |()| Ok::<_, String>(vec!["new"]));
    /// tags.settled().await;
    /// tags.mutate(|tags| tags.get_or_insert_default().push("mine"));
    /// assert_eq!(tags.data.get(), Some(vec!["new", "mine"]));
    /// # });
    /// ```
    #[track_caller]
    pub fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        self.outcome.mutate(f);
    }

    /// Waits until `loading` is false, or the resource's scope has ended.
    ///
    /// ```
    /// # use composables::{hooks::use_resource, prelude::*};
    /// # App::new().block_on(async {
    /// let port = use_resource(|| "http", async |text| text.parse::<u16>());
    /// port.settled().await;
    /// assert!(port.error.get().is_some());
    /// # });
    /// ```
    pub async fn settled(self) {
        self.progress.settled().await;
    }
}
