use crate::read_signal::ReadSignal;
use crate::signal::Signal;
use crate::value::is_same;

/// Something to follow: a signal, a computed, a closure, or a tuple of up to eight of those.
///
/// [`watch`](crate::watch) takes one, and so does any hook that is generic over the value.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (page, query) = (signal(1), signal(String::new()));
/// let source = (page, move || query.with(String::len));
/// watch(source, |(page, letters), _| println!("page {page}, {letters} letters"));
/// # });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a source that can be followed",
    note = "a source is a signal, a computed or a closure whose value is `PartialEq`, or a tuple of those",
    note = "for a constant write `|| value`; for a signal that is not `Clone`, `move || signal.with(..)`"
)]
pub trait Source: Sealed + 'static {
    /// What the source gives.
    type Value: PartialEq + 'static;

    /// Reads the source, and subscribes the running effect or computed to it.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// assert_eq!((signal(1), || "a").value(), (1, "a"));
    /// # });
    /// ```
    fn value(&self) -> Self::Value;

    /// Whether a [`watch`](crate::watch) would take `new` for no change from `old`. This is
    /// [`is_same`], but a tuple of sources is judged part by part, so a NaN in one is no change.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// type Pair = (Signal<f64>, Signal<u8>);
    /// assert!(Pair::is_same(&(f64::NAN, 1), &(f64::NAN, 1)));
    /// assert!(!Pair::is_same(&(f64::NAN, 1), &(f64::NAN, 2)));
    /// ```
    #[must_use]
    fn is_same(old: &Self::Value, new: &Self::Value) -> bool {
        is_same(old, new)
    }
}

pub trait Sealed {}

impl<T, F: Fn() -> T> Sealed for F {}

#[diagnostic::do_not_recommend]
impl<T: PartialEq + 'static, F: Fn() -> T + 'static> Source for F {
    type Value = T;

    fn value(&self) -> T {
        self()
    }
}

macro_rules! handles {
    ($($handle:ident)*) => {$(
        impl<T> Sealed for $handle<T> {}

        impl<T: Clone + PartialEq + 'static> Source for $handle<T> {
            type Value = T;

            #[track_caller]
            fn value(&self) -> T {
                self.get()
            }
        }
    )*};
}

handles!(Signal ReadSignal);

impl Sealed for () {}

/// Never changes.
impl Source for () {
    type Value = ();

    fn value(&self) {}
}

macro_rules! tuples {
    ($(($($part:ident $at:tt),*))*) => {$(
        impl<$($part),*> Sealed for ($($part,)*) {}

        impl<$($part: Source),*> Source for ($($part,)*) {
            type Value = ($($part::Value,)*);

            #[track_caller]
            fn value(&self) -> Self::Value {
                ($(self.$at.value(),)*)
            }

            fn is_same(old: &Self::Value, new: &Self::Value) -> bool {
                $($part::is_same(&old.$at, &new.$at))&&*
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
