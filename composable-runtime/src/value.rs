//! Reading and borrowing a node's value as the `T` that it is.

use std::any::Any;
use std::cell::{Ref, RefCell, RefMut};
use std::panic::Location;

use crate::engine::{self, Id, Read, UnderWay, Value, origin};

#[inline(always)]
pub(crate) fn cell<T: 'static>(value: &Value) -> &RefCell<T> {
    value
        .downcast_ref()
        .expect("a handle has the type of its node")
}

#[cfg_attr(not(debug_assertions), inline(always))]
#[track_caller]
pub(crate) fn get<T: Clone + 'static>(id: Id) -> T {
    engine::note_read();
    match engine::read_in_batch(id, Location::caller()) {
        Some(value) => borrow::<T>(cell(&value), id).clone(),
        None => get_on_loan(id),
    }
}

#[inline(never)]
#[track_caller]
fn get_on_loan<T: Clone + 'static>(id: Id) -> T {
    let Some(loan) = engine::lend(id, Read::Strong, Location::caller()) else {
        disposed(id)
    };
    borrow::<T>(cell(&loan.value), id).clone()
}

#[inline]
#[track_caller]
pub(crate) fn with<T: 'static, R>(id: Id, read: Read, f: impl FnOnce(&T) -> R) -> R {
    match try_with(id, read, f) {
        Some(result) => result,
        None => disposed(id),
    }
}

#[inline]
#[track_caller]
pub(crate) fn try_with<T: 'static, R>(id: Id, read: Read, f: impl FnOnce(&T) -> R) -> Option<R> {
    if matches!(read, Read::Strong | Read::Weak) {
        engine::note_read();
    }
    let loan = engine::lend(id, read, Location::caller())?;
    let value = borrow(cell(&loan.value), id);
    let _call = UnderWay::at(Location::caller());
    Some(f(&value))
}

#[inline]
#[track_caller]
pub(crate) fn borrow<T>(cell: &RefCell<T>, id: Id) -> Ref<'_, T> {
    match cell.try_borrow() {
        Ok(value) => value,
        Err(_) => reentered(id, "read from inside its own `update`"),
    }
}

#[inline]
#[track_caller]
pub(crate) fn borrow_mut<T>(cell: &RefCell<T>, id: Id) -> RefMut<'_, T> {
    match cell.try_borrow_mut() {
        Ok(value) => value,
        Err(_) => reentered(id, "written from inside its own `with` or `update`"),
    }
}

/// The one result that can be given after disposal.
pub(crate) fn unit<R: 'static>() -> Option<R> {
    (&mut Some(()) as &mut dyn Any)
        .downcast_mut()
        .and_then(Option::take)
}

/// Whether [`Signal::set`](crate::Signal::set) would take `new` for no change from `old`. It is for
/// a hook that compares values itself.
///
/// This is `==`, except that an `f32` or `f64`, or an `Option` of one, that stays NaN has not
/// changed. Any other value that holds a NaN has, since the rest of it may differ.
///
/// ```
/// # use composables_runtime::*;
/// assert!(is_same(&f64::NAN, &f64::NAN));
/// assert!(!is_same(&[f64::NAN], &[f64::NAN]));
/// ```
#[inline]
#[must_use]
pub fn is_same<T: PartialEq + 'static>(old: &T, new: &T) -> bool {
    // An optimised build folds the type tests away.
    old == new || is_nan(old) && is_nan(new)
}

#[inline(always)]
fn is_nan(value: &dyn Any) -> bool {
    value.downcast_ref().copied().is_some_and(f64::is_nan)
        || value.downcast_ref().copied().is_some_and(f32::is_nan)
        || matches!(value.downcast_ref::<Option<f64>>(), Some(Some(x)) if x.is_nan())
        || matches!(value.downcast_ref::<Option<f32>>(), Some(Some(x)) if x.is_nan())
}

#[cold]
#[track_caller]
pub(crate) fn disposed(id: Id) -> ! {
    engine::gone(format!(
        "the value {} was read at {}, after its scope was disposed: unmounted, run again, or \
         dropped with its `App`. Keep its owner alive, or read it with `try_get`",
        origin(id),
        Location::caller()
    ))
}

#[cold]
#[track_caller]
fn reentered(id: Id, how: &str) -> ! {
    let what = if engine::kind(id) == Some(engine::Kind::Signal) {
        "signal"
    } else {
        "value"
    };
    panic!(
        "a {what} was {how}, at {}. It was {}{}",
        Location::caller(),
        origin(id),
        engine::calls_under_way()
    )
}
