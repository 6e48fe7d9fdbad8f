use std::borrow::Borrow;
use std::hash::Hash;
use std::rc::Rc;

use super::load::launcher;
use super::machine::Leeway;
use super::table::Table;
use super::{CacheDraft, CacheOptions};
use crate::hooks::shared::Ask;
use crate::hooks::{use_online, use_visibility, use_window_focus};
use crate::prelude::*;

/// Values from a server, by key. Each is loaded once for all who ask, and is kept for a while after.
///
/// Make it in a store, and show a key with [`use_cached`](super::use_cached). A load belongs to the
/// cache, so it goes on when whoever asked has left. Nothing that `loader` reads is followed: put
/// what the answer depends on in the key.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// #[store]
/// fn use_users() -> Cache<u32, String, String> {
///     use_cache(async |id| Ok(format!("user {id}")))
/// }
///
/// App::new().block_on(async {
///     let header = use_cached(use_users(), || 1);
///     header.settled().await;
///
///     let profile = use_cached(use_users(), || 1);
///     assert_eq!(profile.data.get().as_deref(), Some("user 1"));
/// });
/// ```
#[composable]
pub fn use_cache<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: Clone + 'static>(
    loader: impl AsyncFn(K) -> Result<T, E> + 'static,
) -> Cache<K, T, E> {
    use_cache_with(loader, CacheOptions::new())
}

/// [`use_cache`] with the given [`CacheOptions`].
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # use std::time::Duration;
/// # App::new().block_on(async {
/// let options = CacheOptions::new().fresh_for(Duration::from_secs(30)).retry(2);
/// let squares = use_cache_with(async |n: u32| Ok::<_, ()>(n * n), options);
/// assert_eq!(squares.fetch(3).await, Ok(9));
/// assert!(!use_cached(squares, || 3).fetching.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_cache_with<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: Clone + 'static>(
    loader: impl AsyncFn(K) -> Result<T, E> + 'static,
    options: CacheOptions<K, T, E>,
) -> Cache<K, T, E> {
    let CacheOptions { request, policy } = options;
    let mut attempts = request.settings.attempts;
    attempts.is_read = true;
    let backoff = attempts.backoff;
    let table = stored(Table::new(launcher(loader, attempts), backoff, policy));

    let reload_when = |is_back: ReadSignal<bool>| {
        watch(is_back, move |&is_back, _| {
            if is_back {
                table.get().write(|table| {
                    for entry in table.select(|entry| entry.machine.get().is_wanted()) {
                        table.load_unless_fresh(&entry, Ask::Routine, Leeway::None);
                    }
                });
            }
        });
    };
    if policy.reload_on_focus {
        reload_when(use_window_focus());
        reload_when(use_visibility());
    }
    if policy.reload_on_reconnect {
        reload_when(use_online());
    }

    expose! {
        //! Values by key, and the loads that bring them. Made by [`use_cache`].
        //!
        //! After its scope has ended it holds nothing, and a change to it does nothing.

        /// The key's value if that is fresh, and otherwise the outcome of a load, which it starts or
        /// shares. If that load is dropped, as by an invalidation, it waits for the next. A stale key
        /// that has a draft loads only when the draft has ended. The value is without open drafts.
        ///
        /// This is an async action, so it goes on if the call is dropped. It is cancelled if the
        /// cache ends, or if the loader panics or is cancelled.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// let ports = use_cache(async |text: &str| text.parse::<u16>());
        /// assert_eq!(ports.fetch("80").await, Ok(80));
        /// assert!(ports.fetch("http").await.is_err());
        /// # });
        /// ```
        async fn fetch(key: K) -> Result<T, E> = async move |key| table.get().fetch(key).await,
        pub(self) let table: Stored<Rc<Table<K, T, E>>>,
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: Clone + 'static> Cache<K, T, E> {
    /// What the key shows now, stale or not, and with its drafts. The reader follows that key alone,
    /// present or not. This loads nothing, and does not keep the key in the cache.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let lengths = use_cache(async |word: String| Ok::<_, ()>(word.len()));
    /// let length = computed(move || lengths.get("four"));
    /// assert_eq!(length.get(), None);
    /// lengths.fetch("four".into()).await.unwrap();
    /// assert_eq!(length.get(), Some(4));
    /// # });
    /// ```
    #[must_use]
    pub fn get<Q: Eq + Hash + ?Sized>(self, key: &Q) -> Option<T>
    where
        K: Borrow<Q>,
    {
        self.table.try_get()?.read(key).as_deref().cloned()
    }

    /// Stores a value as if it had just been loaded. An answer that was asked for earlier is dropped.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let names = use_cache(async |_: u32| Ok::<_, ()>("old"));
    /// let name = use_cached(names, || 1);
    /// names.set(1, "new");
    /// name.settled().await;
    /// assert_eq!(name.data.get(), Some("new"));
    /// # });
    /// ```
    pub fn set(self, key: K, value: T) {
        self.write(|table| table.set(&key, value));
    }

    /// Loads the key unless it is fresh, for a reader that is yet to come.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// let app = App::new();
    /// let squares = app.mount(|| use_cache(async |n: u32| Ok::<_, ()>(n * n)));
    /// squares.prefetch(3);
    /// app.tick();
    /// assert_eq!(squares.get(&3), Some(9));
    /// ```
    pub fn prefetch(self, key: K) {
        self.write(|table| table.load_unless_fresh(&table.touch(&key), Ask::Again, Leeway::All));
    }

    /// Makes the key stale, and drops any answer that was asked for earlier. It loads now if a
    /// reader or a fetch wants it, and otherwise at its next use. Its value shows meanwhile.
    ///
    /// A key that has lost three loads in a row lets the next one finish, and then loads again. And if
    /// it is a failure that sets this call off, a key that has just failed waits for its backoff.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let on_server = signal("old");
    /// let names = use_cache(async move |_: u32| Ok::<_, ()>(on_server.get()));
    /// let name = use_cached(names, || 1);
    /// name.settled().await;
    ///
    /// on_server.set("new");
    /// names.invalidate(&1);
    /// assert_eq!(name.data.get(), Some("old"));
    /// name.settled().await;
    /// assert_eq!(name.data.get(), Some("new"));
    /// # });
    /// ```
    pub fn invalidate<Q: Eq + Hash + ?Sized>(self, key: &Q)
    where
        K: Borrow<Q>,
    {
        self.write(|table| {
            table
                .find_to_outdate(key)
                .inspect(|it| table.invalidate(it))
        });
    }

    /// [Invalidates](Self::invalidate) the keys for which `matches` holds.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let pages = use_cache(async |(_list, page): (&str, u32)| Ok::<_, ()>(page));
    /// let (todo, done) = (use_cached(pages, || ("todo", 1)), use_cached(pages, || ("done", 1)));
    /// todo.settled().await;
    /// done.settled().await;
    ///
    /// pages.invalidate_where(|(list, _)| *list == "todo");
    /// assert!(todo.fetching.get() && !done.fetching.get());
    /// # });
    /// ```
    pub fn invalidate_where(self, mut matches: impl FnMut(&K) -> bool) {
        self.write(|table| {
            for entry in table.select_to_outdate(&mut matches) {
                table.invalidate(&entry);
            }
        });
    }

    /// [Invalidates](Self::invalidate) every key.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let squares = use_cache(async |n: u32| Ok::<_, ()>(n * n));
    /// let nine = use_cached(squares, || 3);
    /// nine.settled().await;
    /// squares.invalidate_all();
    /// assert!(nine.fetching.get());
    /// # });
    /// ```
    pub fn invalidate_all(self) {
        self.invalidate_where(|_| true);
    }

    /// Shows `change` over the key's value, until the draft is committed or dropped.
    ///
    /// Drafts apply in the order they were made, and each rolls back alone. So `change` may be called
    /// again, on another value, and is not called while there is none. While a key has a draft, no
    /// load of it starts or lands, unless drafts keep it from ever having a value. When its last draft
    /// ends, it is invalidated.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let lists = use_cache(async |_: u32| Ok::<Vec<&str>, ()>(vec![]));
    /// lists.set(1, vec!["milk"]);
    /// let tea = lists.optimistic(1, |list| list.push("tea"));
    /// let jam = lists.optimistic(1, |list| list.push("jam"));
    ///
    /// drop(tea);
    /// jam.commit();
    /// assert_eq!(lists.get(&1), Some(vec!["milk", "jam"]));
    /// # });
    /// ```
    pub fn optimistic(self, key: K, change: impl Fn(&mut T) + 'static) -> CacheDraft<T> {
        (self.write(|table| table.begin_draft(&key, change))).unwrap_or_else(CacheDraft::void)
    }

    /// Forgets one key, as [`clear`](Self::clear) does all.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let names = use_cache(async |_: u32| Ok::<_, ()>("loaded"));
    /// names.set(1, "known");
    /// names.remove(&1);
    /// assert_eq!(names.get(&1), None);
    /// # });
    /// ```
    pub fn remove<Q: Eq + Hash + ?Sized>(self, key: &Q)
    where
        K: Borrow<Q>,
    {
        self.write(|table| {
            table
                .find_to_outdate(key)
                .inspect(|entry| table.forget(entry))
        });
    }

    /// Forgets every value and error, voids every draft and drops every load, as when the user signs
    /// out. Keys that a reader or a fetch still wants load again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let squares = use_cache(async |n: u32| Ok::<_, ()>(n * n));
    /// let nine = use_cached(squares, || 3);
    /// nine.settled().await;
    /// squares.clear();
    /// assert_eq!((nine.data.get(), nine.loading.get()), (None, true));
    /// # });
    /// ```
    pub fn clear(self) {
        self.write(|table| {
            for entry in table.select_to_outdate(|_| true) {
                table.forget(&entry);
            }
        });
    }

    pub(super) fn write<R>(self, change: impl FnOnce(&Rc<Table<K, T, E>>) -> R) -> Option<R> {
        self.table.try_get()?.write(change)
    }
}
