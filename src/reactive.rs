//! Structs with a signal for each field.

use std::fmt::Debug;

/// A struct that [`reactive`] can turn into a signal for each field.
///
/// Implement it with [`#[derive(Reactive)]`](macro@crate::Reactive), never by hand.
///
/// ```
/// use composables::prelude::*;
///
/// #[derive(Reactive, Default)]
/// struct Point {
///     x: i32,
///     y: i32,
/// }
///
/// fn blank<T: Reactive + Default>() -> T::Signals {
///     reactive(T::default())
/// }
///
/// App::new().run(|| assert_eq!(blank::<Point>().x.get(), 0));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be split into a signal for each field",
    label = "not `Reactive`",
    note = "add `#[derive(Reactive)]` to the struct, or keep the whole value in one `signal(..)`"
)]
pub trait Reactive: Sized {
    /// The same shape with a [`Signal`](crate::Signal) for each field: `ReactivePoint`.
    type Signals: Copy + Debug;

    /// The same shape with a [`ReadSignal`](crate::ReadSignal) for each field: `ReadonlyPoint`.
    type Readonly: Copy + Debug;

    #[doc(hidden)]
    #[track_caller]
    fn __into_signals(self) -> Self::Signals;

    #[doc(hidden)]
    fn __readonly(signals: &Self::Signals) -> Self::Readonly;
}

/// Makes a signal of each field of `value`, owned by the current scope.
///
/// The result is `Copy`, and its fields stay live when it is destructured. It has `get` for a
/// snapshot, `set` to write the fields that differ, and `readonly`.
///
/// ```
/// use composables::prelude::*;
///
/// #[derive(Reactive, Debug, PartialEq)]
/// struct Point {
///     x: i32,
///     y: i32,
/// }
///
/// App::new().run(|| {
///     let point = reactive(Point { x: 1, y: 2 });
///     let ReactivePoint { x, .. } = point;
///     x.set(10);
///     assert_eq!(point.get(), Point { x: 10, y: 2 });
/// });
/// ```
///
/// # Panics
///
/// Outside any scope, as [`signal`](crate::signal) does.
#[must_use]
#[track_caller]
pub fn reactive<T: Reactive>(value: T) -> T::Signals {
    value.__into_signals()
}
