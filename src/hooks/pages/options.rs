use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

use crate::hooks::requests::options::forward_options;
use crate::hooks::{RequestOptions, TimeLimit};
use crate::prelude::*;

/// Which page a run is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Page {
    First,
    Next,
}

/// A page, as the call that adds it to the list. So the request's type names no cursor, and the
/// items move out of it without being `Clone`.
pub(super) type Landing = Cell<Option<Box<dyn FnOnce()>>>;

/// The options of [`use_infinite_with`](super::use_infinite_with). They apply to each page.
///
/// ```
/// # use composables::{hooks::*, prelude::*, testing::advance};
/// # use std::time::Duration;
/// # composables::testing::app().run(|| {
/// let attempts = stored(0);
/// let fetcher = async move |(), _: Option<u32>| {
///     attempts.update(|n| *n += 1);
///     Err::<(Vec<u8>, _), _>("down")
/// };
/// let list = use_infinite_with((), fetcher, InfiniteOptions::new().retry(2));
/// advance(Duration::from_secs(10));
/// assert_eq!((attempts.get(), list.error.get()), (3, Some("down")));
/// # });
/// ```
#[must_use]
pub struct InfiniteOptions<T, E> {
    pub(super) request: RequestOptions<Page, Landing, E>,
    items: PhantomData<fn() -> T>,
}

impl<T, E> InfiniteOptions<T, E> {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            request: RequestOptions::new(),
            items: PhantomData,
        }
    }

    forward_options! {
        ready: impl Into<ReadSignal<bool>> + 'static;
        retry: u32;
        retry_if: impl Fn(&E) -> bool + 'static;
        backoff: Duration;
        jitter: bool;
        timeout: impl Into<TimeLimit<E>>;
        on_error: impl Fn(&E) + 'static;
    }
}

impl<T, E> Default for InfiniteOptions<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, E> fmt::Debug for InfiniteOptions<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("InfiniteOptions")
            .field(&self.request)
            .finish()
    }
}
