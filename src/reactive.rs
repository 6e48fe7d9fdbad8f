//! Structs with a signal for each field.

use crate::__private::Split;
use crate::Signal;
use std::fmt::Debug;
use std::hash::Hash;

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
    /// The same shape with a [`Signal`] for each field: `ReactivePoint`.
    type Signals: Copy + Debug;

    /// The same shape with a [`ReadSignal`](crate::ReadSignal) for each field: `ReadonlyPoint`.
    type Readonly: Copy + Debug;

    #[doc(hidden)]
    #[track_caller]
    fn __into_signals(self) -> Self::Signals;

    #[doc(hidden)]
    fn __readonly(signals: &Self::Signals) -> Self::Readonly;

    /// Which signals these are. A struct with `eq` asks it of those nested in it.
    #[doc(hidden)]
    fn __identity(signals: Self::Readonly) -> impl Eq + Hash;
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

/// Makes a signal for each field of the struct in `signal`, owned by the current scope.
///
/// Each reads and writes through to `signal`, and wakes its readers only when its own field
/// differs. A `#[reactive(nested)]` field is split in turn. The other fields must be `Clone` and
/// `PartialEq`, but the struct need be neither. The result has the type that [`reactive`] gives.
///
/// ```
/// use composables::prelude::*;
///
/// #[derive(Reactive)]
/// struct Settings {
///     volume: u8,
///     theme: String,
/// }
///
/// App::new().run(|| {
///     let settings = signal(Settings { volume: 5, theme: "light".to_owned() });
///     let ReactiveSettings { volume, theme } = to_reactive(settings);
///
///     volume.set(7);
///     assert_eq!(settings.with(|settings| settings.volume), 7);
///
///     settings.update(|settings| settings.theme = "dark".to_owned());
///     assert_eq!(theme.get(), "dark");
/// });
/// ```
///
/// # Panics
///
/// Outside any scope. Once `signal` is disposed, writes to the fields do nothing, and a read that
/// needs it panics.
#[must_use]
#[track_caller]
pub fn to_reactive<T, Signals>(signal: Signal<T>) -> Signals
where
    T: Split<Signals> + 'static,
{
    T::split(signal)
}
