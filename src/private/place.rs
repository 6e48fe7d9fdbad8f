//! How the signals of `to_reactive` reach their fields.

#![allow(missing_docs, reason = "reached only through the hidden module")]

use crate::{Signal, writable};
use composables_runtime::is_same;

/// `to_reactive` for one struct, which exists when all its fields are `Clone` and `PartialEq`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be split into signals that write through",
    note = "add `#[derive(Reactive)]` to the struct, which cannot be `#[repr(packed)]`"
)]
pub trait Split<Signals> {
    #[track_caller]
    fn split(place: impl Place<Value = Self>) -> Signals;
}

/// A signal's value, or a field of it at any depth.
pub trait Place: Copy + 'static {
    type Value;

    fn with<R>(self, f: impl FnOnce(&Self::Value) -> R) -> R;

    fn try_with<R>(self, f: impl FnOnce(&Self::Value) -> R) -> Option<R>;

    fn update(self, f: impl FnOnce(&mut Self::Value));
}

impl<T: 'static> Place for Signal<T> {
    type Value = T;

    fn with<R>(self, f: impl FnOnce(&T) -> R) -> R {
        Signal::with(self, f)
    }

    fn try_with<R>(self, f: impl FnOnce(&T) -> R) -> Option<R> {
        Signal::try_with(self, f)
    }

    fn update(self, f: impl FnOnce(&mut T)) {
        Signal::update(self, f);
    }
}

#[derive(Debug)]
pub struct Field<P: Place, T> {
    parent: P,
    get: fn(&P::Value) -> &T,
    get_mut: fn(&mut P::Value) -> &mut T,
}

impl<P: Place, T: 'static> Field<P, T> {
    pub fn of(parent: P, get: fn(&P::Value) -> &T, get_mut: fn(&mut P::Value) -> &mut T) -> Self {
        Self {
            parent,
            get,
            get_mut,
        }
    }

    #[track_caller]
    pub fn into_signal(self) -> Signal<T>
    where
        T: Clone + PartialEq,
    {
        let set = move |new| {
            // An update always wakes the readers of the whole.
            if self.try_with(|old| is_same(old, &new)) == Some(false) {
                self.update(|field| *field = new);
            }
        };
        writable(move || self.with(T::clone), set)
    }
}

impl<P: Place, T> Clone for Field<P, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Place, T> Copy for Field<P, T> {}

impl<P: Place, T: 'static> Place for Field<P, T> {
    type Value = T;

    fn with<R>(self, f: impl FnOnce(&T) -> R) -> R {
        self.parent.with(|whole| f((self.get)(whole)))
    }

    fn try_with<R>(self, f: impl FnOnce(&T) -> R) -> Option<R> {
        self.parent.try_with(|whole| f((self.get)(whole)))
    }

    fn update(self, f: impl FnOnce(&mut T)) {
        self.parent.update(|whole| f((self.get_mut)(whole)));
    }
}
