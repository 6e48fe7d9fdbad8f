use std::time::{Duration, SystemTime};

use super::use_interval;
use crate::prelude::*;
use crate::system_time;

/// The wall-clock time, read now and again every `period`.
///
/// Each reading is of [`system_time`], so the next one follows a clock that was set, even backwards,
/// or a machine that slept. In a test the virtual clock moves it, and
/// [`set_system_time`](crate::testing::set_system_time) chooses the date.
///
/// In a browser `SystemTime::elapsed` panics, so use `duration_since`.
///
/// ```
/// use composables::{hooks::use_now, testing};
/// use std::time::{Duration, UNIX_EPOCH};
///
/// testing::app().run(|| {
///     let posted = UNIX_EPOCH + Duration::from_secs(1_700_000_000);
///     testing::set_system_time(posted);
///     let now = use_now(Duration::from_secs(60));
///
///     testing::advance(Duration::from_secs(150));
///     assert_eq!(now.get(), posted + Duration::from_secs(120));
/// });
/// ```
#[composable]
pub fn use_now(period: impl Into<ReadSignal<Duration>>) -> ReadSignal<SystemTime> {
    let (time, period) = (signal(system_time()), period.into());
    let read = move || time.set(system_time());
    use_interval(period, read);
    // A new period starts the wait again, so one that kept changing would stop the clock.
    watch(period, move |_, _| read()).feeds(time);
    time.readonly()
}
