use std::fmt;
use std::time::Duration;

use crate::hooks::shared::race;
use crate::sleep;

/// How long an attempt may take, and the error to report when it takes longer. The value of
/// [`RequestOptions::timeout`](super::RequestOptions::timeout).
///
/// It converts from `(duration, error)` if the error is `Clone`.
pub struct TimeLimit<E>(Option<(Duration, Box<dyn Fn() -> E>)>);

impl<E: Clone + 'static> From<(Duration, E)> for TimeLimit<E> {
    fn from((limit, error): (Duration, E)) -> Self {
        Self::new(limit, move || error.clone())
    }
}

impl<E> TimeLimit<E> {
    /// An attempt that is still going after `limit` is dropped, and fails with `error()`.
    ///
    /// ```
    /// use composables::{hooks::*, testing};
    /// use std::{future::pending, time::Duration};
    ///
    /// testing::app().run(|| {
    ///     let limit = TimeLimit::new(Duration::from_secs(5), || "too slow");
    ///     let ping = use_request_with(
    ///         async |()| pending::<Result<(), _>>().await,
    ///         RequestOptions::new().timeout(limit),
    ///     );
    ///
    ///     ping.run(());
    ///     testing::advance(Duration::from_secs(5));
    ///     assert_eq!(ping.error.get(), Some("too slow"));
    /// });
    /// ```
    #[must_use]
    pub fn new(limit: Duration, error: impl Fn() -> E + 'static) -> Self {
        Self(Some((limit, Box::new(error))))
    }

    /// An attempt may take any time.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # use std::future::pending;
    /// let options = RequestOptions::new().timeout(TimeLimit::none());
    /// let wait = use_request_with(async |()| pending::<Result<(), ()>>().await, options);
    /// wait.run(());
    /// advance(Duration::from_secs(3600));
    /// assert!(wait.loading.get());
    /// # });
    /// ```
    #[must_use]
    pub fn none() -> Self {
        Self(None)
    }

    pub(super) async fn apply<T>(
        &self,
        attempt: impl Future<Output = Result<T, E>>,
    ) -> Result<T, E> {
        let Some((limit, error)) = &self.0 else {
            return attempt.await;
        };
        let expiry = sleep(*limit);
        race(attempt, async {
            expiry.await;
            Err(error())
        })
        .await
    }
}

impl<E> fmt::Debug for TimeLimit<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = self.0.as_ref().map(|(limit, _)| limit);
        f.debug_tuple("TimeLimit").field(&limit).finish()
    }
}
