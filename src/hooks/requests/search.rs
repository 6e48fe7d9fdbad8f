use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use super::RequestOptions;
use super::machine::{Kind, Machine};
use super::parts::Parts;
use super::progress::Progress;
use crate::hooks::shared::{Ask, warn_if_its_maker_reads};
use crate::prelude::*;

/// Search as you type: calls `search` with the query, as typed, once it has been still for `delay`.
///
/// Each change drops the search under way, so an answer to an old query never shows. A blank query
/// clears the results and the error, and asks nothing.
///
/// ```
/// use composables::{hooks::use_search, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let fruit = use_search(Duration::from_millis(300), async |query: String| {
///         let all = ["apple", "apricot", "pear"].into_iter();
///         Ok::<Vec<_>, String>(all.filter(|name| name.starts_with(&query)).collect())
///     });
///
///     fruit.query.set("ap".into());
///     testing::advance(Duration::from_millis(300));
///     assert_eq!(fruit.results.get(), ["apple", "apricot"]);
/// });
/// ```
#[composable(eq)]
#[track_caller]
pub fn use_search<T: 'static, E: 'static>(
    delay: Duration,
    search: impl AsyncFn(String) -> Result<Vec<T>, E> + 'static,
) -> Search<T, E> {
    let (query, results) = (signal(String::new()), signal(Vec::new()));
    // An effect of its own, so that the query can be cleared while `results` is borrowed.
    let has_results = signal(false);
    effect(move || {
        if !has_results.get() && !untrack(|| results.with(Vec::is_empty)) {
            results.update(Vec::clear);
        }
    })
    .feeds(results);
    // The cell lets the results move out of the request, so that `T` need not be `Clone`.
    let owner = Scope::current();
    let show = move |found: &Cell<Vec<T>>| {
        warn_if_its_maker_reads(owner, results.readonly());
        has_results.set(true);
        results.update(|results| *results = found.take());
    };
    let mut options = RequestOptions::<String, _, _>::new().debounce(delay);
    options.settings.attempts.is_read = true;
    let fetcher = async move |query| search(query).await.map(Cell::new);
    let parts = Parts::new(Kind::Request, fetcher, options.on_success(show).settings);
    let runner = parts.runner;

    let ask = move |query: &str| {
        if query.trim().is_empty() {
            parts.reset();
            has_results.set(false);
        } else {
            runner.ask(Ask::Anew, |machine| machine.ask(Rc::new(query.to_owned())));
        }
    };
    runner.follow(watch(query, move |query, _| ask(query)).feeds(has_results));

    expose! {
        //! A query and what it found. Made by [`use_search`].

        /// The text to search for.
        mut query: String,
        /// What the last successful search found.
        results: Vec<T>,
        /// The last search's failure. A change of the query clears it.
        error: Option<E> = parts.error.value,
        /// Whether an answer to the query is to come. It is true during the delay too.
        loading: bool = runner.loading,
        /// Searches for the query now, with no delay: for the Enter key, or to try again.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// let echo = use_search(Duration::from_secs(60), async |text| Ok::<_, ()>(vec![text]));
        /// echo.query.set("hello".into());
        /// echo.refresh();
        /// advance(Duration::ZERO);
        /// assert_eq!(echo.results.get(), ["hello"]);
        /// # });
        /// ```
        fn refresh() = move || {
            runner.ask(Ask::Again, Machine::refresh);
            runner.tell(Machine::flush);
        },
        pub(self) let progress: Progress = Progress::new(runner.loading.readonly()),
    }
}

impl<T: 'static, E: 'static> Search<T, E> {
    /// Waits until `loading` is false, or the search's scope has ended.
    ///
    /// ```
    /// # use composables::{hooks::use_search, prelude::*};
    /// # use std::time::Duration;
    /// # App::new().block_on(async {
    /// let echo = use_search(Duration::ZERO, async |query| Ok::<_, String>(vec![query]));
    /// echo.query.set("hello".into());
    /// echo.settled().await;
    /// assert_eq!(echo.results.get(), ["hello"]);
    /// # });
    /// ```
    pub async fn settled(self) {
        self.progress.settled().await;
    }
}
