use std::fmt;
use std::time::Duration;

use crate::hooks::requests::options::forward_options;
use crate::hooks::{RequestOptions, TimeLimit};

/// The options of [`use_cache_with`](super::use_cache_with), which has an example.
#[must_use]
pub struct CacheOptions<K, T, E> {
    pub(super) request: RequestOptions<K, T, E>,
    pub(super) policy: Policy,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Policy {
    pub(super) fresh_for: Duration,
    pub(super) keep_for: Duration,
    pub(super) capacity: usize,
    pub(super) reload_on_focus: bool,
    pub(super) reload_on_reconnect: bool,
}

impl<K, T, E> CacheOptions<K, T, E> {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            request: RequestOptions::new(),
            policy: Policy {
                fresh_for: Duration::ZERO,
                keep_for: Duration::from_secs(5 * 60),
                capacity: usize::MAX,
                reload_on_focus: true,
                reload_on_reconnect: true,
            },
        }
    }

    /// How long a value serves new readers and fetches without a load. By default no time at all,
    /// and with `Duration::MAX` until it is invalidated. Going stale starts no load by itself.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::time::Duration;
    /// # App::new().block_on(async {
    /// let options = CacheOptions::new().fresh_for(Duration::from_secs(60));
    /// let names = use_cache_with(async |_: u32| Ok::<_, ()>("loaded"), options);
    /// names.set(1, "known");
    /// assert_eq!(names.fetch(1).await, Ok("known"));
    /// # });
    /// ```
    pub fn fresh_for(mut self, fresh_for: Duration) -> Self {
        self.policy.fresh_for = fresh_for;
        self
    }

    /// How long a key is kept after its last use. By default five minutes, and with
    /// `Duration::MAX` for ever.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let options = CacheOptions::new().keep_for(Duration::from_secs(10));
    /// let names = use_cache_with(async |_: u32| Ok::<_, ()>("loaded"), options);
    /// names.set(1, "known");
    /// advance(Duration::from_secs(10));
    /// assert_eq!(names.get(&1), None);
    /// # });
    /// ```
    pub fn keep_for(mut self, keep_for: Duration) -> Self {
        self.policy.keep_for = keep_for;
        self
    }

    /// The most keys to keep; by default any number. Those unused for longest go first. A key in
    /// use never goes, even if that leaves more.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let options = CacheOptions::new().capacity(1);
    /// let names = use_cache_with(async |_: u32| Ok::<_, ()>("loaded"), options);
    /// names.set(1, "first");
    /// names.set(2, "second");
    /// assert_eq!((names.get(&1), names.get(&2)), (None, Some("second")));
    /// # });
    /// ```
    pub fn capacity(mut self, capacity: impl Into<Option<usize>>) -> Self {
        self.policy.capacity = capacity.into().unwrap_or(usize::MAX);
        self
    }

    /// Whether stale keys that have a reader load again when the window gains the focus or becomes
    /// visible. By default they do.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let options = CacheOptions::new().reload_on_focus(false);
    /// let echo = use_cached(use_cache_with(async |id: u32| Ok::<_, ()>(id), options), || 1);
    /// echo.settled().await;
    /// HostWindow::current().set_focused(false);
    /// HostWindow::current().set_focused(true);
    /// assert!(!echo.fetching.get());
    /// # });
    /// ```
    pub fn reload_on_focus(mut self, reload_on_focus: bool) -> Self {
        self.policy.reload_on_focus = reload_on_focus;
        self
    }

    /// Whether stale keys that have a reader load again when the network comes back. By default
    /// they do.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let options = CacheOptions::new().reload_on_reconnect(false);
    /// let echo = use_cached(use_cache_with(async |id: u32| Ok::<_, ()>(id), options), || 1);
    /// echo.settled().await;
    /// HostWindow::current().set_online(false);
    /// HostWindow::current().set_online(true);
    /// assert!(!echo.fetching.get());
    /// # });
    /// ```
    pub fn reload_on_reconnect(mut self, reload_on_reconnect: bool) -> Self {
        self.policy.reload_on_reconnect = reload_on_reconnect;
        self
    }

    forward_options! {
        retry: u32;
        retry_if: impl Fn(&E) -> bool + 'static;
        backoff: Duration;
        jitter: bool;
        timeout: impl Into<TimeLimit<E>>;
    }
}

impl<K, T, E> Default for CacheOptions<K, T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K, T, E> fmt::Debug for CacheOptions<K, T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CacheOptions")
            .field("policy", &self.policy)
            .field("attempts", &self.request.settings.attempts)
            .finish()
    }
}
