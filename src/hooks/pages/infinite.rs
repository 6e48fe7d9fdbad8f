use std::mem;
use std::rc::Rc;

use super::options::{InfiniteOptions, Landing, Page};
use crate::hooks::shared::warn_if_its_maker_reads;
use crate::hooks::{Request, use_request_with};
use crate::prelude::*;

/// After so many empty pages in a row, the server may have no end of them.
const MANY_EMPTY_PAGES: u32 = 20;

/// A list that grows a page at a time. It loads the first now, and empties and starts again when
/// `source` changes.
///
/// `fetcher` gets the source's value and a cursor, which is `None` for the first page. It gives
/// that page's items and the next page's cursor, or `None` after the last. One page loads at a
/// time, and none is skipped. An empty page that has a cursor is not the end.
///
/// ```
/// use composables::{hooks::use_infinite, prelude::*};
///
/// App::new().block_on(async {
///     let topic = signal("rust");
///     let feed = use_infinite(topic, async |topic, cursor: Option<u32>| {
///         let page = cursor.unwrap_or(1);
///         Ok::<_, String>((vec![format!("{topic} {page}")], (page < 2).then_some(page + 1)))
///     });
///     feed.settled().await;
///
///     feed.load_more();
///     feed.settled().await;
///     assert_eq!(feed.items.get(), ["rust 1", "rust 2"]);
///     assert!(!feed.has_more.get());
/// });
/// ```
#[composable]
#[track_caller]
pub fn use_infinite<S: Source<Value: Clone>, C: Clone + 'static, T: 'static, E: 'static>(
    source: S,
    fetcher: impl AsyncFn(S::Value, Option<C>) -> Result<(Vec<T>, Option<C>), E> + 'static,
) -> Infinite<T, E> {
    use_infinite_with(source, fetcher, InfiniteOptions::new())
}

/// [`use_infinite`] with the given [`InfiniteOptions`].
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// let signed_in = signal(false);
/// let fetcher = async |(), _: Option<u32>| Ok::<_, ()>((vec!["hello"], None));
/// let inbox = use_infinite_with(|| (), fetcher, InfiniteOptions::new().ready(signed_in));
/// assert!(!inbox.loading.get());
/// signed_in.set(true);
/// inbox.settled().await;
/// assert_eq!(inbox.items.get(), ["hello"]);
/// # });
/// ```
#[composable(eq)]
#[track_caller]
pub fn use_infinite_with<S: Source<Value: Clone>, C: Clone + 'static, T: 'static, E: 'static>(
    source: S,
    fetcher: impl AsyncFn(S::Value, Option<C>) -> Result<(Vec<T>, Option<C>), E> + 'static,
    options: InfiniteOptions<T, E>,
) -> Infinite<T, E> {
    let (items, has_more, starts) = (signal(Vec::new()), signal(true), signal(0_u64));
    // A run reads these as it goes out. `cursor` is of the page after `items`.
    let (params, cursor) = (stored(None::<Rc<S::Value>>), stored(None::<C>));
    // The number of the last refresh, while its page is still to replace the items.
    let (refreshes, refresh_due) = (stored(0_u64), stored(None::<u64>));
    // The last page that was asked for, unless the list has got past it.
    let (asked, empty_pages) = (stored(None::<Page>), stored(0));
    let has_page = move || cursor.with(Option::is_some) || !has_more.get();
    // The old items are dropped after the update, so that their `Drop` may read the new ones.
    let replace = move |mut new: Vec<T>| items.update(|items| mem::swap(items, &mut new));
    // A watch of its own, so that the source can change while `items` is borrowed.
    watch(starts, move |_, _| {
        if !items.with(Vec::is_empty) {
            replace(Vec::new());
        }
    })
    .feeds(items);

    let owner = Scope::current();
    let load = async move |page: Page| {
        let (start, refresh) = (starts.get(), refresh_due.get());
        let from = match page {
            Page::Next => cursor.get(),
            // A mutation has dropped this refresh while it waited for its turn.
            Page::First if refresh.is_none() && has_page() => return Ok(Landing::new(None)),
            Page::First => None,
        };
        let params = params.get().expect("the source is read before any run");
        let (new, next) = fetcher(S::Value::clone(&params), from).await?;
        let land = move || {
            // The run's own cleanups come before this, and may have changed the source.
            if starts.get() != start {
                return;
            }
            warn_if_its_maker_reads(owner, items.readonly());
            has_more.set(next.is_some());
            cursor.set(next);
            empty_pages.update(|count| *count = if new.is_empty() { *count + 1 } else { 0 });
            if empty_pages.get() < MANY_EMPTY_PAGES {
                asked.update(|asked| _ = asked.take_if(|it| *it == Page::Next));
            }
            if page == Page::First && refresh_due.get().is_some() {
                refresh_due.update(|due| _ = due.take_if(|due| Some(*due) == refresh));
                replace(new);
            } else if !new.is_empty() {
                items.update(|items| items.extend(new));
            }
        };
        Ok(Landing::new(Some(Box::new(land))))
    };
    let land = |page: &Landing| page.take().into_iter().for_each(|land| land());
    let mut options = options.request.on_success(land);
    options.settings.attempts.is_read = true;
    let request = use_request_with(load, options);
    // To ask for the same page again is a refresh, which cannot loop or starve the list.
    let ask = move |page: Page| match asked.with_mut(|asked| asked.replace(page)) {
        Some(last) if last == page => request.refresh(),
        _ => request.run_onward(page),
    };

    let restart = watch_immediate(source, move |new, _| {
        starts.update(|n| *n += 1);
        params.set(Some(Rc::new(new.clone())));
        cursor.set(None);
        refresh_due.set(None);
        asked.set(Some(Page::First));
        has_more.set(true);
        request.run(Page::First);
    });
    request.follow(restart.feeds(starts).feeds(has_more));

    let load_more = move || {
        if request.loading.get() {
            return;
        }
        // A refresh that has failed is over. Its page would take the later ones away.
        if request.error.with(Option::is_some) {
            refresh_due.set(None);
        }
        if refresh_due.get().is_some() || !has_page() {
            ask(Page::First);
        } else if has_more.get() {
            ask(Page::Next);
        }
    };
    let refresh = move || {
        // First, since reading follows a change of the source earlier in this batch.
        starts.get();
        refreshes.update(|n| *n += 1);
        refresh_due.set(Some(refreshes.get()));
        ask(Page::First);
    };
    let keep_mutation = move || {
        // With no page yet, the refresh goes on as the first load, which adds to `items`.
        if request.loading.get() && refresh_due.with_mut(Option::take).is_some() && has_page() {
            request.cancel();
        }
    };

    expose! {
        //! A list that loads page by page. Made by [`use_infinite`].

        /// The items of all the pages so far.
        items: Vec<T>,
        /// True until the last page is in `items`.
        has_more: bool,
        /// Whether a page is on its way.
        loading: bool = request.loading,
        /// Why the last page that was asked for did not come. Asking again clears it.
        error: Option<E> = request.error,
        /// Asks for the page after `items`, so after a failure of its own for the same one again.
        /// While `loading`, and after the last page, it does nothing.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let numbers = use_infinite(|| (), async |(), cursor: Option<u32>| {
        ///     let n = cursor.unwrap_or(0);
        ///     Ok::<_, ()>((vec![n], Some(n + 1)))
        /// });
        /// numbers.settled().await;
        /// numbers.load_more();
        /// numbers.load_more();
        /// numbers.settled().await;
        /// assert_eq!(numbers.items.get(), [0, 1]);
        /// # });
        /// ```
        fn load_more(),
        /// Loads the first page again, in place of any that is on its way. The items stay until it
        /// comes, and then it replaces them all.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let newest = signal("old");
        /// let news = use_infinite(|| (), async move |(), _| {
        ///     Ok::<_, ()>((vec![newest.get()], Some(1)))
        /// });
        /// news.settled().await;
        /// newest.set("new");
        /// news.refresh();
        /// assert_eq!(news.items.get(), ["old"]);
        /// news.settled().await;
        /// assert_eq!(news.items.get(), ["new"]);
        /// # });
        /// ```
        fn refresh(),
        pub(self) fn keep_mutation(),
        pub(self) let list: Signal<Vec<T>> = items,
        pub(self) let request: Request<Page, Landing, E>,
    }
}

impl<T: 'static, E: 'static> Infinite<T, E> {
    /// Changes `items` in place, as for an optimistic update.
    ///
    /// A page that is on its way is added after the change. A `refresh` that is on its way would
    /// undo it, and so is dropped. To have one replace the change, `mutate` first.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let inbox = use_infinite(|| (), async |(), _: Option<u32>| {
    ///     Ok::<_, ()>((vec!["bill", "spam"], None))
    /// });
    /// inbox.settled().await;
    /// inbox.mutate(|mail| mail.retain(|it| *it != "spam"));
    /// assert_eq!(inbox.items.get(), ["bill"]);
    /// # });
    /// ```
    #[track_caller]
    pub fn mutate(self, f: impl FnOnce(&mut Vec<T>)) {
        batch(|| {
            self.keep_mutation();
            self.list.update(|items| untrack(|| f(items)));
        });
    }

    /// Waits until `loading` is false, or the list's scope has ended.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let list = use_infinite(|| (), async |(), _: Option<u32>| Err::<(Vec<u8>, _), _>("down"));
    /// list.settled().await;
    /// assert_eq!(list.error.get(), Some("down"));
    /// # });
    /// ```
    pub async fn settled(self) {
        self.request.settled().await;
    }
}
