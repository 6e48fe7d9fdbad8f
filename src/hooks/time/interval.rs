use std::time::Duration;

use crate::hooks::shared::{SHORTEST_PERIOD, Timer};
use crate::prelude::*;

/// Calls `f` every `period`, starting one period from now.
///
/// A late call does not shift the later ones, and the calls missed in a stall come as one. A new
/// period counts from the moment it is set. One under a millisecond is taken as a millisecond.
///
/// ```
/// use composables::{hooks::use_interval, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let seconds = signal(0);
///     let clock = use_interval(Duration::from_secs(1), move || seconds.update(|n| *n += 1));
///
///     testing::advance(Duration::from_secs(5));
///     clock.pause();
///     testing::advance(Duration::from_secs(5));
///     assert_eq!(seconds.get(), 5);
/// });
/// ```
#[composable(eq)]
pub fn use_interval(
    period: impl Into<ReadSignal<Duration>>,
    f: impl FnMut() + 'static,
    /// Whether to start idle, so that nothing happens until `resume`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # let ticks = signal(0);
    /// let tick = move || ticks.update(|n| *n += 1);
    /// let clock = use_interval_with(Duration::from_secs(1), tick, IntervalOptions::new().idle(true));
    /// advance(Duration::from_secs(60));
    /// clock.resume();
    /// advance(Duration::from_secs(3));
    /// assert_eq!(ticks.get(), 3);
    /// # });
    /// ```
    #[default(false)]
    idle: bool,
) -> Interval {
    let (active, timer, f) = (signal(!idle), Timer::new(), stored(f));
    // Feeding `active` lets a pause take hold before a resume in the same batch overwrites it.
    watch_immediate((active, period.into()), move |&(active, period), _| {
        if active {
            let period = period.max(SHORTEST_PERIOD);
            repeat(timer, now(), period, move || f.update(|f| f()));
        } else {
            timer.cancel();
        }
    })
    .feeds(active);

    expose! {
        //! A repeating call, to pause and resume. Made by [`use_interval`].

        /// Whether the calls are going on.
        active: bool,
        /// Stops the calls.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let ticks = signal(0);
        /// let clock = use_interval(Duration::from_secs(1), move || ticks.update(|n| *n += 1));
        /// clock.pause();
        /// advance(Duration::from_secs(3));
        /// assert_eq!(ticks.get(), 0);
        /// # });
        /// ```
        fn pause() = move || active.set(false),
        /// Ends a pause. The next call comes a whole period later.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let ticks = signal(0);
        /// let clock = use_interval(Duration::from_secs(1), move || ticks.update(|n| *n += 1));
        /// clock.pause();
        /// clock.resume();
        /// advance(Duration::from_secs(3));
        /// assert_eq!(ticks.get(), 3);
        /// # });
        /// ```
        fn resume() = move || active.set(true),
    }
}

/// Calls `f` at each whole number of periods after `start` that is still ahead.
fn repeat(timer: Timer, start: crate::Instant, period: Duration, f: impl Fn() + Copy + 'static) {
    let gone = (now() - start).as_nanos() % period.as_nanos();
    let gone = Duration::new((gone / 1_000_000_000) as u64, (gone % 1_000_000_000) as u32);
    timer.start(period - gone, move || {
        // First, so that a panic in `f` does not end the series.
        repeat(timer, start, period, f);
        f();
    });
}
