use std::any::Any;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::arena::{Body, Id, kind};
use crate::engine::origin::handle;
use crate::engine::tree::{self, LocalTo};
use crate::engine::value::{self, Slot};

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
    Stored::from_id(tree::make("stored", kind::STORED, 0, Some(plain(value))))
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

struct Plain<T>(Slot<T>);

impl<T: 'static> Body for Plain<T> {
    fn slot(&self) -> &dyn Any {
        &self.0
    }

    #[cfg(debug_assertions)]
    fn type_name(&self) -> Option<&'static str> {
        Some(std::any::type_name::<T>())
    }
}

/// A body that only holds a value.
pub(crate) fn plain<T: 'static>(value: T) -> Rc<dyn Body> {
    Rc::new(Plain(Slot::new(Some(value))))
}

/// Clones the value out of a body made by [`plain`].
pub(crate) fn clone_plain<T: Clone + 'static>(body: &dyn Body) -> Option<T> {
    body.slot().downcast_ref::<Slot<T>>()?.borrow().clone()
}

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
        value::read(self.id, false, f)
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
        value::try_with(self.id, false, f)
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
        match self.try_with_mut(f) {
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
        self.try_with_mut(f);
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
        drop(self.try_with_mut(|old| std::mem::replace(old, value)));
    }

    #[track_caller]
    fn try_with_mut<R>(self, f: impl FnOnce(&mut T) -> R) -> Option<R> {
        let loan = value::lend(self.id, false, Location::caller())?;
        let mut value = value::borrow_mut(loan.slot(), self.id);
        value.as_mut().map(f)
    }
}
