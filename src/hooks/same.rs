//! What counts as a change, for the hooks that compare values themselves.

use std::any::TypeId;

/// Equality as [`Signal::set`](crate::Signal::set) has it: a float that stays NaN has not changed.
pub(super) fn same<T: PartialEq + 'static>(a: &T, b: &T) -> bool {
    let floats = [
        TypeId::of::<f32>(),
        TypeId::of::<f64>(),
        TypeId::of::<Option<f32>>(),
        TypeId::of::<Option<f64>>(),
    ];
    // NaN is the one value of these types that differs from itself.
    a == b || (floats.contains(&TypeId::of::<T>()) && a.ne(a) && b.ne(b))
}
