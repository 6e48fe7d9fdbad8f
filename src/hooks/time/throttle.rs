use std::time::Duration;

use super::trailing::Trailing;
use super::use_throttle_fn;
use crate::prelude::*;

/// Starts at the value of `source`, and follows it at most once a `period`. The first change shows
/// at once, and the last is never lost.
///
/// ```
/// use composables::{hooks::use_throttle, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let scroll = signal(0);
///     let shown = use_throttle(scroll, Duration::from_millis(100));
///
///     scroll.set(10);
///     scroll.set(20);
///     assert_eq!(shown.get(), 10);
///     testing::advance(Duration::from_millis(100));
///     assert_eq!(shown.get(), 20);
/// });
/// ```
#[composable]
pub fn use_throttle<T: PartialEq + 'static>(
    source: impl Source<Value = T>,
    period: Duration,
) -> ReadSignal<T> {
    let trailing = Trailing::new(source);
    let set = use_throttle_fn(period, trailing.setter());
    let follower = trailing.on_change(move |new| set.call(new));
    follower.feeds(trailing.value);
    trailing.value.readonly()
}
