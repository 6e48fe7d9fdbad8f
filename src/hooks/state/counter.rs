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
#[composable]
pub fn use_counter(
    initial: i64,
    /// How far `increment` and `decrement` move.
    #[default(1)]
    step: i64,
    /// The lowest count.
    #[default(i64::MIN)]
    min: i64,
    /// The highest count.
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
        /// The count.
        count: i64,
        /// Adds a step.
        fn increment() = move || set(count.get().saturating_add(step)),
        /// Takes a step away.
        fn decrement() = move || set(count.get().saturating_sub(step)),
        /// Sets the count to `n`, or to the bound that is nearest.
        fn set(n: i64),
        /// Goes back to the initial count.
        fn reset() = move || set(initial),
    }
}
