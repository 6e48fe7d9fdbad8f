use std::time::Duration;

use super::trailing::Trailing;
use super::{DebounceFnOptions, use_debounce_fn_with};
use crate::prelude::*;

/// Starts at the value of `source`, and catches up with it once it has been still for `delay`.
///
/// ```
/// use composables::{hooks::use_debounce, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let text = signal("a");
///     let settled = use_debounce(text, Duration::from_millis(300));
///
///     text.set("ab");
///     assert_eq!(settled.get(), "a");
///     testing::advance(Duration::from_millis(300));
///     assert_eq!(settled.get(), "ab");
/// });
/// ```
#[composable]
pub fn use_debounce<T: PartialEq + 'static>(
    source: impl Source<Value = T>,
    delay: Duration,
    /// The longest that a stream of changes can keep the value behind.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let text = signal("a");
    /// let options = DebounceOptions::new().max_wait(Duration::from_secs(1));
    /// let settled = use_debounce_with(text, Duration::from_secs(5), options);
    /// text.set("ab");
    /// advance(Duration::from_secs(1));
    /// assert_eq!(settled.get(), "ab");
    /// # });
    /// ```
    #[default(None)]
    max_wait: Option<Duration>,
) -> ReadSignal<T> {
    let trailing = Trailing::new(source);
    let options = DebounceFnOptions::new().max_wait(max_wait);
    let set = use_debounce_fn_with(delay, trailing.setter(), options);
    let follower = trailing.on_change(move |new| set.call(new));
    // Only then can a change show at once.
    if max_wait.is_some() {
        follower.feeds(trailing.value);
    }
    trailing.value.readonly()
}
