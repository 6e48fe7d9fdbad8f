//! Copies of numbers, `bool` and `char`, kept in the node beside the real value.
//!
//! Cloning these runs no code of a user's, so `get` can answer from the copy under the runtime's
//! borrow, with no reference count and no downcast. An optimised build folds the type tests away.

use std::any::{Any, TypeId};

#[inline]
pub(crate) fn is_scalar<T: 'static>() -> bool {
    (const { size_of::<T>() <= 8 && !std::mem::needs_drop::<T>() }) && is_listed(TypeId::of::<T>())
}

/// The copy of `value`, or zero if it is no scalar.
#[inline]
pub(crate) fn word_of<T: 'static>(value: &T) -> u64 {
    if is_scalar::<T>() { encode(value) } else { 0 }
}

#[inline]
pub(crate) fn from_word<T: 'static>(word: u64) -> Option<T> {
    let mut value = None;
    decode(word, &mut value);
    value
}

macro_rules! scalars {
    ($($ty:ty: $encode:expr, $decode:expr;)*) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn is_listed(id: TypeId) -> bool {
            $(id == TypeId::of::<$ty>())||*
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn encode(value: &dyn Any) -> u64 {
            $(if let Some(&value) = value.downcast_ref::<$ty>() {
                return ($encode)(value);
            })*
            0
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn decode(word: u64, out: &mut dyn Any) {
            $(if let Some(out) = out.downcast_mut::<Option<$ty>>() {
                *out = ($decode)(word).into();
                return;
            })*
        }
    };
}

scalars! {
    i32: |n| n as u64, |word| word as i32;
    bool: u64::from, |word| word != 0;
    i64: |n| n as u64, |word| word as i64;
    usize: |n| n as u64, |word| word as usize;
    u32: u64::from, |word| word as u32;
    u64: u64::from, u64::from;
    f64: f64::to_bits, f64::from_bits;
    f32: |x: f32| x.to_bits().into(), |word| f32::from_bits(word as u32);
    u8: u64::from, |word| word as u8;
    u16: u64::from, |word| word as u16;
    i8: |n| n as u64, |word| word as i8;
    i16: |n| n as u64, |word| word as i16;
    isize: |n| n as u64, |word| word as isize;
    char: u64::from, |word| char::from_u32(word as u32);
}
