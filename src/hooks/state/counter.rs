use crate::prelude::*;

/// A count that stays between `min` and `max`, the initial one included, and never overflows.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// App::new().run(|| {
///     let volume = use_counter_with(8, CounterOptions::new().step(5).min(0).max(10));
///     volume.increment();
///     assert_eq!(volume.count.get(), 10);
///
///     volume.reset();
///     assert_eq!(volume.count.get(), 8);
/// });
/// ```
///
/// # Panics
///
/// If `min` is above `max`.
#[composable(eq)]
pub fn use_counter(
    initial: i64,
    /// How far `increment` and `decrement` move.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let counter = use_counter_with(0, CounterOptions::new().step(5));
    /// counter.increment();
    /// assert_eq!(counter.count.get(), 5);
    /// # });
    /// ```
    #[default(1)]
    step: i64,
    /// The lowest count.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let counter = use_counter_with(0, CounterOptions::new().min(0));
    /// counter.decrement();
    /// assert_eq!(counter.count.get(), 0);
    /// # });
    /// ```
    #[default(i64::MIN)]
    min: i64,
    /// The highest count.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let counter = use_counter_with(0, CounterOptions::new().max(10));
    /// counter.set(99);
    /// assert_eq!(counter.count.get(), 10);
    /// # });
    /// ```
    #[default(i64::MAX)]
    max: i64,
) -> Counter {
    assert!(
        min <= max,
        "`use_counter` was given a `min` of {min}, above its `max` of {max}"
    );
    let count = signal(initial.clamp(min, max));
    let set = move |n: i64| count.set(n.clamp(min, max));

    expose! {
        //! A count and the ways to move it. Made by [`use_counter`].

        /// The count.
        count: i64,
        /// Adds a step.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let counter = use_counter(5);
        /// counter.increment();
        /// assert_eq!(counter.count.get(), 6);
        /// # });
        /// ```
        fn increment() = move || set(count.get().saturating_add(step)),
        /// Takes a step away.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let counter = use_counter(5);
        /// counter.decrement();
        /// assert_eq!(counter.count.get(), 4);
        /// # });
        /// ```
        fn decrement() = move || set(count.get().saturating_sub(step)),
        /// Sets the count to `n`, or to the bound that is nearest.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let counter = use_counter(5);
        /// counter.set(42);
        /// assert_eq!(counter.count.get(), 42);
        /// # });
        /// ```
        fn set(n: i64),
        /// Goes back to the initial count.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let counter = use_counter(5);
        /// counter.increment();
        /// counter.reset();
        /// assert_eq!(counter.count.get(), 5);
        /// # });
        /// ```
        fn reset() = move || set(initial),
    }
}
