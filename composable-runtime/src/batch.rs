use crate::engine::{Batch, Untracked};

/// Runs `f`, and holds effects back until it returns.
///
/// Each effect then runs once, however many of its inputs changed. Reads inside the batch are
/// fresh, and a signal that is set away and back wakes nobody. Batches nest.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (x, y) = (signal(0), signal(0));
/// effect(move || assert_eq!(x.get(), y.get()));
///
/// batch(|| {
///     x.set(5);
///     y.set(5);
/// });
/// # });
/// ```
pub fn batch<R>(f: impl FnOnce() -> R) -> R {
    let _batch = Batch::open();
    f()
}

/// Runs `f` without subscribing the enclosing effect or computed to what it reads.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (price, rate) = (signal(10), signal(2));
/// let quote = computed(move || price.get() * untrack(|| rate.get()));
/// assert_eq!(quote.get(), 20);
///
/// rate.set(3);
/// assert_eq!(quote.get(), 20);
/// # });
/// ```
pub fn untrack<R>(f: impl FnOnce() -> R) -> R {
    let _untracked = Untracked::start();
    f()
}
