use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use super::machine::{Kind, Machine};
use super::mutator::CloningMutator;
use super::options::forward_options;
use super::parts::Parts;
use super::progress::Progress;
use super::{RequestOptions, TimeLimit};
use crate::hooks::shared::Ask;
use crate::prelude::*;

/// A [request](super::use_request) that runs now, and again whenever `source` changes, with the
/// source's value.
///
/// Only the source is followed, not what `fetcher` reads. To load once, pass `|| ()`. Whatever
/// the [`ResourceOptions`], it ends on the answer for the source's present value, unless it is
/// cancelled.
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
#[track_caller]
pub fn use_resource<S: Source<Value: Clone>, T: 'static, E: 'static>(
    source: S,
    fetcher: impl AsyncFn(S::Value) -> Result<T, E> + 'static,
) -> Resource<T, E> {
    use_resource_with(source, fetcher, ResourceOptions::new())
}

/// [`use_resource`] with the given [`ResourceOptions`].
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
#[composable(eq)]
#[track_caller]
pub fn use_resource_with<S: Source<Value: Clone>, T: 'static, E: 'static>(
    source: S,
    fetcher: impl AsyncFn(S::Value) -> Result<T, E> + 'static,
    options: ResourceOptions<T, E>,
) -> Resource<T, E> {
    let parts = Parts::new(Kind::Resource, fetcher, options.request.settings);
    let runner = parts.runner;

    // A refresh goes through the watch, which then reads the source afresh.
    let (refreshes, asks) = (signal(0_u64), stored(0_u64));
    runner.follow(watch_immediate((source, refreshes), move |new, old| {
        let is_refresh = old.is_some_and(|old| old.1 != new.1 && !differs(&old.0, &new.0));
        let value = Rc::new(new.0.clone());
        asks.update(|n| *n += 1);
        if is_refresh {
            runner.ask(Ask::Again, |machine| machine.ask_again(value));
        } else {
            // The first value may be that of a resource which this one has replaced.
            let ask = if old.is_some() { Ask::Anew } else { Ask::Run };
            runner.ask(ask, |machine| machine.ask(value));
        }
    }));
    runner.tell(Machine::flush);
    let refresh = move || {
        let before = asks.get();
        runner.catch_up();
        // A change earlier in this batch has only now been asked for, and that run serves both.
        if asks.get() == before {
            refreshes.update(|n| *n += 1);
            runner.catch_up();
        }
    };

    expose! {
        //! A request that follows a source, and how its runs went. Made by [`use_resource`].

        /// The last success. It stays through later runs and failures.
        data: Option<T> = parts.data.value,
        /// The last run's failure. A new run clears it, and a poll once it succeeds.
        error: Option<E> = parts.error.value,
        /// Whether an answer is to come: a run is under way, or held by `debounce` or `throttle`.
        loading: bool = runner.loading,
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
        fn refresh(),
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
        fn flush() = move || runner.tell(Machine::flush),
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
        fn cancel() = move || runner.tell(Machine::cancel),
        /// Cancels, and forgets the data and the error. The resource loads again at the next change
        /// or `refresh`, or when `ready` next turns true.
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
        fn reset() = move || parts.reset(),
        pub(self) let mutator: CloningMutator<T> = parts.mutator(),
        pub(self) let progress: Progress = Progress::new(runner.loading.readonly()),
    }
}

impl<T: 'static, E: 'static> Resource<T, E> {
    /// Changes `data` in place, as [`Request::mutate`](super::Request::mutate) does.
    ///
    /// An answer that was asked for before this is dropped. If the source's present value has had
    /// no answer yet, the resource then asks again.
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
    pub fn mutate(this: Self, f: impl FnOnce(&mut Option<T>)) {
        this.mutator.0.mutate(f);
    }
}

#[doc(hidden)]
impl<T: 'static, E: 'static> Deref for Resource<T, E> {
    type Target = CloningMutator<T>;

    fn deref(&self) -> &CloningMutator<T> {
        &self.mutator
    }
}

impl<T: 'static, E: 'static> Resource<T, E> {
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

/// Values that differ even from themselves hold a NaN, and say nothing by differing from each other.
#[expect(clippy::eq_op, reason = "it finds the NaN")]
fn differs<V: PartialEq>(old: &V, new: &V) -> bool {
    old != new && (old == old || new == new)
}

/// The options of [`use_resource_with`], which are those of a request.
#[must_use]
pub struct ResourceOptions<T, E> {
    pub(crate) request: RequestOptions<(), T, E>,
}

impl<T, E> ResourceOptions<T, E> {
    /// Every option at its default.
    pub fn new() -> Self {
        let request = RequestOptions::new();
        Self { request }
    }

    forward_options!(T, E);
    forward_options! {
        retry_if: impl Fn(&E) -> bool + 'static;
        timeout: impl Into<TimeLimit<E>>;
    }
}

impl<T, E> Default for ResourceOptions<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, E> fmt::Debug for ResourceOptions<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ResourceOptions")
            .field(&self.request)
            .finish()
    }
}
