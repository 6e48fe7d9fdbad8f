use std::cell::RefCell;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::{self, Id, Kind, LocalTo, Read, Typed, UnderWay};
use crate::handle::{handle, identified};
use crate::value;

/// Gives a value to the current scope, and returns a `Copy` handle to it. Nothing reacts to it.
///
/// Use it to share a value among closures, or to keep a guard, socket or file watcher alive for
/// exactly as long as the scope.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let next_id = stored(0);
/// let take_id = move || next_id.with_mut(|id| std::mem::replace(id, *id + 1));
/// assert_eq!((take_id(), take_id()), (0, 1));
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn stored<T: 'static>(value: T) -> Stored<T> {
    let value = Rc::new(RefCell::new(value));
    Stored::from_id(engine::make(
        "stored",
        Kind::Stored,
        Some(value),
        Typed::<T>::code(),
    ))
}

/// A value that is not reactive, dropped with its scope. Made by [`stored`].
///
/// After disposal it behaves as a [`Signal`](crate::Signal) does: writes do nothing, `try_get` and
/// `try_with` are `None`, and other reads panic.
pub struct Stored<T> {
    id: Id,
    value: LocalTo<T>,
}

handle!(Stored<T>);
identified!(Stored<T>, "stored(1)");

impl<T: 'static> Stored<T> {
    pub(crate) fn from_id(id: Id) -> Self {
        Self {
            id,
            value: PhantomData,
        }
    }

    /// Clones the value.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// assert_eq!(stored(7).get(), 7);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal.
    #[must_use]
    #[track_caller]
    pub fn get(self) -> T
    where
        T: Clone,
    {
        self.with(T::clone)
    }

    /// Clones the value, or is `None` after disposal.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let gone = App::new().run(|| stored(7));
    /// assert_eq!(gone.try_get(), None);
    /// ```
    #[must_use]
    #[track_caller]
    pub fn try_get(self) -> Option<T>
    where
        T: Clone,
    {
        self.try_with(T::clone)
    }

    /// Lends the value to `f`. If `f` writes signals, their effects wait until it returns.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// assert_eq!(stored(vec![1, 2]).with(Vec::len), 2);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal.
    #[track_caller]
    pub fn with<R>(self, f: impl FnOnce(&T) -> R) -> R {
        self.note_read();
        value::with(self.id, Read::Untracked, f)
    }

    /// As [`with`](Self::with), but `None` after disposal.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let gone = App::new().run(|| stored(vec![1, 2]));
    /// assert_eq!(gone.try_with(Vec::len), None);
    /// ```
    #[track_caller]
    pub fn try_with<R>(self, f: impl FnOnce(&T) -> R) -> Option<R> {
        value::try_with(self.id, Read::UntrackedWeak, f)
    }

    /// Lends the value mutably to `f`, and returns its result.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let pending = stored(Some("job"));
    /// assert_eq!(pending.with_mut(Option::take), Some("job"));
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal.
    #[track_caller]
    pub fn with_mut<R>(self, f: impl FnOnce(&mut T) -> R) -> R {
        match self.try_with_mut(Read::Untracked, f) {
            Some(result) => result,
            None => value::disposed(self.id),
        }
    }

    /// Changes the value in place.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let calls = stored(0);
    /// calls.update(|n| *n += 1);
    /// assert_eq!(calls.get(), 1);
    /// # });
    /// ```
    #[track_caller]
    pub fn update(self, f: impl FnOnce(&mut T)) {
        self.try_with_mut(Read::UntrackedWeak, f);
    }

    /// Replaces the value.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let last = stored("a");
    /// last.set("b");
    /// assert_eq!(last.get(), "b");
    /// # });
    /// ```
    #[track_caller]
    pub fn set(self, value: T) {
        drop(self.try_with_mut(Read::UntrackedWeak, |old| std::mem::replace(old, value)));
    }

    /// A value with nothing to drop is kept for a last reader in any case.
    #[inline]
    fn note_read(self) {
        if std::mem::needs_drop::<T>() {
            engine::note_stored_read(self.id);
        }
    }

    #[track_caller]
    fn try_with_mut<R>(self, read: Read, f: impl FnOnce(&mut T) -> R) -> Option<R> {
        engine::note_write();
        if read == Read::Untracked {
            self.note_read();
        }
        let loan = engine::lend(self.id, read, Location::caller())?;
        let mut value = value::borrow_mut(value::cell(&loan.value), self.id);
        let _call = UnderWay::at(Location::caller());
        Some(f(&mut value))
    }
}
