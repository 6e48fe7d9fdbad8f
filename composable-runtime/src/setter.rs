//! Where the writes to a [`writable`](crate::writable) go.

use crate::action::Action;
use crate::engine::{self, Batch, Id, Read};
use crate::value::{self, is_same};

pub(crate) struct Setter<T> {
    pub set: Box<dyn Fn(T)>,
    /// `Signal::update` does not ask for `Clone`.
    pub clone: fn(&T) -> T,
}

/// Each takes the id of a signal that could not be lent, and does nothing unless it has a setter.
impl<T: 'static> Setter<T> {
    fn of(signal: Id) -> Option<Action<Self>> {
        engine::setter_of(signal).map(Action::from_id)
    }

    #[inline(never)]
    #[track_caller]
    pub(crate) fn set(signal: Id, value: T) {
        if let Some(setter) = Self::of(signal) {
            setter.call_unit(|setter| (setter.set)(value));
        }
    }

    #[track_caller]
    pub(crate) fn update(signal: Id, f: impl FnOnce(&mut T)) {
        let _batch = Batch::open();
        if let Some(mut value) = Self::copy(signal) {
            f(&mut value);
            Self::set(signal, value);
        }
    }

    #[track_caller]
    pub(crate) fn edit<R>(signal: Id, f: impl FnOnce(&mut T) -> R) -> Option<R>
    where
        T: Clone + PartialEq,
    {
        let _batch = Batch::open();
        let before = Self::copy(signal)?;
        let mut value = before.clone();
        let result = f(&mut value);
        if !is_same(&before, &value) {
            Self::set(signal, value);
        }
        Some(result)
    }

    #[inline(never)]
    #[track_caller]
    fn copy(signal: Id) -> Option<T> {
        let clone = Self::of(signal)?.get(|setter| setter.clone);
        value::try_with(signal, Read::UntrackedWeak, clone)
    }
}
