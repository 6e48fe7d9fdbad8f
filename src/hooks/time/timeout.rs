use std::time::Duration;

use crate::hooks::shared::Timer;
use crate::prelude::*;

/// Calls `f` once, after `delay`. The wait starts at once, and can be cancelled or started again.
///
/// ```
/// use composables::{hooks::use_timeout, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let toast = signal(Some("Saved"));
///     let hide = use_timeout(Duration::from_secs(3), move || toast.set(None));
///
///     testing::advance(Duration::from_secs(2));
///     hide.start();
///     testing::advance(Duration::from_secs(2));
///     assert!(hide.pending.get());
///
///     testing::advance(Duration::from_secs(1));
///     assert_eq!(toast.get(), None);
/// });
/// ```
#[composable(eq)]
pub fn use_timeout(
    delay: Duration,
    f: impl FnMut() + 'static,
    /// Whether to start idle, so that nothing happens until `start`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # let rang = signal(false);
    /// let options = TimeoutOptions::new().idle(true);
    /// let alarm = use_timeout_with(Duration::from_secs(3), move || rang.set(true), options);
    /// advance(Duration::from_secs(60));
    /// assert!(!rang.get());
    /// alarm.start();
    /// advance(Duration::from_secs(3));
    /// assert!(rang.get());
    /// # });
    /// ```
    #[default(false)]
    idle: bool,
) -> Timeout {
    let (pending, timer, f) = (signal(false), Timer::new(), stored(f));
    let start = move || {
        pending.set(true);
        timer.start(delay, move || {
            pending.set(false);
            f.update(|f| f());
        });
    };
    if !idle {
        start();
    }

    expose! {
        //! A delayed call, to cancel or start again. Made by [`use_timeout`].

        /// Whether the call is still to come.
        pending: bool,
        /// Starts the whole wait again, in place of any that is under way.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let rang = signal(false);
        /// let alarm = use_timeout(Duration::from_secs(3), move || rang.set(true));
        /// advance(Duration::from_secs(2));
        /// alarm.start();
        /// advance(Duration::from_secs(2));
        /// assert!(!rang.get());
        /// # });
        /// ```
        fn start(),
        /// Ends the wait without the call.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let rang = signal(false);
        /// let alarm = use_timeout(Duration::from_secs(3), move || rang.set(true));
        /// alarm.cancel();
        /// advance(Duration::from_secs(3));
        /// assert!(!rang.get());
        /// # });
        /// ```
        fn cancel() = move || {
            timer.cancel();
            pending.set(false);
        },
    }
}
