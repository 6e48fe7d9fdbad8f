use std::time::Duration;

use super::held_call::HeldCall;
use crate::prelude::*;

/// Calls `f` at most once a `period`: the first call at once, and the last at the period's end.
///
/// ```
/// use composables::{hooks::use_throttle_fn, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let shown = signal(0);
///     let show = use_throttle_fn(Duration::from_secs(1), move |percent| shown.set(percent));
///
///     (1..=100).for_each(|percent| show.call(percent));
///     assert_eq!(shown.get(), 1);
///     testing::advance(Duration::from_secs(1));
///     assert_eq!(shown.get(), 100);
/// });
/// ```
///
/// # Panics
///
/// If `leading` and `trailing` are both off.
#[composable(eq)]
pub fn use_throttle_fn<A: 'static>(
    period: Duration,
    f: impl Fn(A) + 'static,
    /// Whether the call that starts a period runs at once.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # let shown = signal(0);
    /// let options = ThrottleFnOptions::new().leading(false);
    /// let show = use_throttle_fn_with(Duration::from_secs(1), move |n| shown.set(n), options);
    /// show.call(1);
    /// assert_eq!(shown.get(), 0);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(shown.get(), 1);
    /// # });
    /// ```
    #[default(true)]
    leading: bool,
    /// Whether the last call within a period runs at its end.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # let shown = signal(0);
    /// let options = ThrottleFnOptions::new().trailing(false);
    /// let show = use_throttle_fn_with(Duration::from_secs(1), move |n| shown.set(n), options);
    /// show.call(1);
    /// show.call(2);
    /// advance(Duration::from_secs(1));
    /// assert_eq!(shown.get(), 1);
    /// # });
    /// ```
    #[default(true)]
    trailing: bool,
) -> ThrottleFn<A> {
    assert!(
        leading || trailing,
        "`use_throttle_fn` would never call its function: turn on `leading` or `trailing`"
    );
    let (held, started, f) = (HeldCall::new(), stored(None), stored(f));
    let time_left = move || Some(period.saturating_sub(now() - started.get()?));
    let flush = move || {
        if let Some(argument) = held.take() {
            started.set(Some(now()));
            f.with(|f| f(argument));
        }
    };
    let call = move |argument| {
        let (left, was_pending) = (time_left().unwrap_or_default(), held.pending.get());
        if left.is_zero() && (leading || was_pending) {
            held.hold(argument);
            flush();
        } else if trailing {
            held.hold(argument);
            if left.is_zero() {
                started.set(Some(now()));
                held.timer.start(period, flush);
            } else if !was_pending {
                held.timer.start(left, flush);
            }
        }
    };

    expose! {
        //! A function that runs at most once a period. Made by [`use_throttle_fn`].

        /// Whether a call is waiting for the period's end.
        pending: bool = held.pending,
        /// Calls the function now, or at the period's end unless a later call takes its place.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let shown = signal(0);
        /// let show = use_throttle_fn(Duration::from_secs(1), move |n| shown.set(n));
        /// show.call(1);
        /// show.call(2);
        /// assert_eq!(shown.get(), 1);
        /// advance(Duration::from_secs(1));
        /// assert_eq!(shown.get(), 2);
        /// # });
        /// ```
        fn call(argument: A),
        /// Drops the waiting call, and ends the period.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let shown = signal(0);
        /// let show = use_throttle_fn(Duration::from_secs(1), move |n| shown.set(n));
        /// show.call(1);
        /// show.call(2);
        /// show.cancel();
        /// advance(Duration::from_secs(1));
        /// assert_eq!(shown.get(), 1);
        /// # });
        /// ```
        fn cancel() = move || {
            started.set(None);
            held.take();
        },
        /// Makes the waiting call now, if there is one, and so starts a new period.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # use std::time::Duration;
        /// # App::new().run(|| {
        /// # let shown = signal(0);
        /// let show = use_throttle_fn(Duration::from_secs(1), move |n| shown.set(n));
        /// show.call(1);
        /// show.call(2);
        /// show.flush();
        /// assert_eq!(shown.get(), 2);
        /// # });
        /// ```
        fn flush(),
    }
}
