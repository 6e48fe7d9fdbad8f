pub(super) mod call;

use std::ops::Deref;
use std::rc::Rc;

use super::RequestOptions;
use super::machine::{Kind, Machine};
use super::mutator::CloningMutator;
use super::parts::Parts;
use super::progress::Progress;
use crate::hooks::shared::Ask;
use crate::prelude::*;

/// Runs `fetcher` on demand, and keeps its `data`, `error` and `loading`, which change together.
///
/// The latest run wins: an earlier one is dropped without touching any field. Each run is a scope,
/// so what `fetcher` makes or spawns ends with the run, and a signal has no place in its result.
/// To run whenever a value changes, see [`use_resource`](super::use_resource). For retries, polling
/// and the other [`RequestOptions`], see [`use_request_with`].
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
#[track_caller]
pub fn use_request<P: Clone + 'static, T: 'static, E: 'static>(
    fetcher: impl AsyncFn(P) -> Result<T, E> + 'static,
) -> Request<P, T, E> {
    use_request_with(fetcher, RequestOptions::new())
}

/// [`use_request`] with the given [`RequestOptions`], whose methods have each option's details and
/// examples.
#[composable(eq)]
#[track_caller]
pub fn use_request_with<P: Clone + 'static, T: 'static, E: 'static>(
    fetcher: impl AsyncFn(P) -> Result<T, E> + 'static,
    options: RequestOptions<P, T, E>,
) -> Request<P, T, E> {
    let parts = Parts::new(Kind::Request, fetcher, options.settings);
    let (runner, ended) = (parts.runner, call::ended_action());

    expose! {
        //! An async function to run, and how its runs went. Made by [`use_request`].

        /// The last success. It stays through later runs and failures.
        data: Option<T> = parts.data.value,
        /// The last run's failure. A new run clears it, and a poll once it succeeds.
        error: Option<E> = parts.error.value,
        /// Whether an answer is to come: a run is under way, or held by `debounce` or `throttle`.
        loading: bool = runner.loading,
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
        fn run(params: P) = move |params| _ = runner.ask(Ask::Anew, |it| it.ask(Rc::new(params))),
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
        fn refresh() = move || _ = runner.ask(Ask::Again, Machine::refresh),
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
        fn flush() = move || runner.tell(Machine::flush),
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
        fn cancel() = move || runner.tell(Machine::cancel),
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
        fn reset() = move || parts.reset(),
        pub(self) fn start_call(
            params: P,
            copy: fn(&Result<T, E>) -> Result<T, E>,
        ) -> Task<Result<T, E>> = move |params, copy| call::start(runner, params, copy, ended),
        pub(self) async fn cancelled_call() -> Result<T, E> = async move || ended.call(()).await,
        pub(self) let owner: Scope = Scope::current(),
        /// As `run`, for another part of what the last run was for.
        pub(crate) fn run_onward(params: P) =
            move |params| _ = runner.ask(Ask::Onward, |it| it.ask(Rc::new(params))),
        /// Makes the fields fresh in a batch, for a hook whose `watch` runs this request.
        pub(crate) fn follow(watch: Effect) = move |watch| runner.follow(watch),
        pub(self) let mutator: CloningMutator<T> = parts.mutator(),
        pub(super) let progress: Progress = Progress::new(runner.loading.readonly()),
    }
}

impl<P: 'static, T: 'static, E: 'static> Request<P, T, E> {
    /// Changes `data` in place, as for an optimistic update.
    ///
    /// Runs that were asked for before this go on, but their answers do not replace the change. To
    /// have an answer replace it, `mutate` first and then `run`. A call from the request's own
    /// fetcher or callbacks keeps no answer out.
    ///
    /// Call it as a method, `request.mutate(f)`, for any `T`. Inside `on_success`, which borrows the
    /// data, it changes a clone that shows when the callback returns. So there it panics if `T` is
    /// not known to be `Clone`, or if it is called by its path.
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
    pub fn mutate(this: Self, f: impl FnOnce(&mut Option<T>)) {
        this.mutator.0.mutate(f);
    }
}

#[doc(hidden)]
impl<P: 'static, T: 'static, E: 'static> Deref for Request<P, T, E> {
    type Target = CloningMutator<T>;

    fn deref(&self) -> &CloningMutator<T> {
        &self.mutator
    }
}

impl<P: 'static, T: 'static, E: 'static> Request<P, T, E> {
    /// Asks for a run, as `run` does, and gives a task for that run's own result.
    ///
    /// The task has the result after the last retry, even one that a `mutate` or a newer run keeps
    /// out of the fields. While the run is held back or not `ready`, the task waits too. It is
    /// [`Cancelled`] if the run is dropped: by `overlap`, `debounce` or `throttle`, by `cancel` or
    /// `reset`, or by the end of the request's scope.
    ///
    /// Cancelling the task drops that run alone, and dropping the task does nothing. Under
    /// [`Overlap::Queue`](super::Overlap::Queue) a fetcher must not await a call of its own request,
    /// whose turn comes after the fetcher's.
    ///
    /// ```
    /// # use composables::{hooks::use_request, prelude::*};
    /// # App::new().block_on(async {
    /// let double = use_request(async |n: u32| Ok::<_, String>(n * 2));
    /// let (first, second) = (double.call(1), double.call(2));
    /// assert_eq!(first.await, Err(Cancelled));
    /// assert_eq!(second.await, Ok(Ok(4)));
    /// # });
    /// ```
    #[track_caller]
    pub fn call(self, params: P) -> Task<Result<T, E>>
    where
        T: Clone,
        E: Clone,
    {
        if self.owner.is_disposed() {
            return self.cancelled_call().task();
        }
        self.start_call(params, Result::clone)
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
