use std::cell::RefCell;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::{self, Edit, Id, Kind, LocalTo, Typed, UnderWay};
use crate::handle::{handle, identified};
use crate::read_signal::ReadSignal;
use crate::setter::Setter;
use crate::value::{self, is_same};

/// Makes a piece of state, owned by the current scope.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let count = signal(1);
/// count.set(2);
/// assert_eq!(count.get(), 2);
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope.
#[must_use]
#[track_caller]
pub fn signal<T: 'static>(value: T) -> Signal<T> {
    let value = Rc::new(RefCell::new(value));
    Signal::from_id(engine::make(
        "signal",
        Kind::Signal,
        Some(value),
        Typed::<T>::code(),
    ))
}

/// State that wakes its readers when it changes. Made by [`signal`] or [`writable`](crate::writable).
///
/// The handle is `Copy`, and the value belongs to the scope that made it. Once that scope is
/// disposed, writes do nothing, `try_get` is `None`, and every other read panics. Writing a signal
/// from inside its own [`with`](Self::with) or [`update`](Self::update) panics too.
pub struct Signal<T> {
    pub(crate) id: Id,
    value: LocalTo<T>,
}

handle!(Signal<T>);
identified!(Signal<T>, "signal(1)");

impl<T: 'static> Signal<T> {
    pub(crate) fn from_id(id: Id) -> Self {
        Self {
            id,
            value: PhantomData,
        }
    }

    crate::read_signal::reading_methods!("let name = signal(String::from(\"Ada\"));");

    /// Replaces the value, and wakes its readers. An equal value is dropped and wakes nobody, and so
    /// is a NaN in place of a NaN.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let open = signal(false);
    /// open.set(true);
    /// assert!(open.get());
    /// # });
    /// ```
    #[track_caller]
    pub fn set(self, value: T)
    where
        T: PartialEq, // For a view, write `#[composable(eq)]`, `#[store(eq)]` or `#[reactive(eq)]`.
    {
        // The compiler quotes the line above when the bound is not met.
        let Some(loan) = engine::lend_to_write(self.id, Location::caller()) else {
            return Setter::set(self.id, value);
        };
        let cell = value::cell(&loan.value);
        drop(value::borrow_mut(cell, self.id));
        if !is_same(&*cell.borrow(), &value) {
            let is_back = engine::is_back(self.id, |seen| is_same(seen, &value));
            engine::announce_set(self.id, cell.replace(value), is_back);
        }
    }

    /// Changes the value in place, and always wakes its readers.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let names = signal(vec!["Ada"]);
    /// names.update(|names| names.push("Grace"));
    /// assert_eq!(names.get(), ["Ada", "Grace"]);
    /// # });
    /// ```
    #[track_caller]
    pub fn update(self, f: impl FnOnce(&mut T)) {
        if let Some(loan) = engine::lend_to_write(self.id, Location::caller()) {
            let mut value = value::borrow_mut(value::cell(&loan.value), self.id);
            let _changing = (InPlace(self.id), UnderWay::at(Location::caller()));
            f(&mut value);
        } else {
            Setter::update(self.id, f);
        }
    }

    /// Lends the value to `f`, and wakes its readers only if `f` leaves it different.
    ///
    /// This binds a signal to a widget that takes `&mut T` on every frame. The signal holds a clone
    /// meanwhile, so `f` may call an action that reads or writes it. Such a write stands, unless
    /// `f` changes its own value too: that is written last.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// # fn text_box(text: &mut String) -> bool { text.push('!'); true }
    /// let text = signal(String::from("hi"));
    /// let typed = text.edit(|text| text_box(text));
    /// assert!(typed);
    /// assert_eq!(text.get(), "hi!");
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal, unless `f` returns `()`: there is no result to give.
    #[track_caller]
    pub fn edit<R: 'static>(self, f: impl FnOnce(&mut T) -> R) -> R
    where
        T: Clone + PartialEq,
    {
        if let Some(loan) = engine::lend_to_write(self.id, Location::caller()) {
            let cell = value::cell(&loan.value);
            let before = T::clone(&value::borrow(cell, self.id));
            let meanwhile = before.clone();
            let value = std::mem::replace(&mut *value::borrow_mut(cell, self.id), meanwhile);
            let edit = Edit::start(self.id);
            let mut draft = Draft {
                id: self.id,
                cell,
                value,
                before,
                edit,
                is_whole: false,
            };
            let result = f(&mut draft.value);
            draft.is_whole = true;
            return result;
        }
        match Setter::edit(self.id, f).or_else(value::unit) {
            Some(result) => result,
            None => value::disposed(self.id),
        }
    }

    /// A handle to the same value that cannot write it.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let count = signal(0);
    /// let view = count.readonly();
    /// count.set(1);
    /// assert_eq!(view.get(), 1);
    /// # });
    /// ```
    #[must_use]
    pub fn readonly(self) -> ReadSignal<T> {
        ReadSignal::from_id(self.id)
    }
}

/// A change in place. It is announced when this drops, even by a panic, which may have left the
/// value half changed.
struct InPlace(Id);

impl Drop for InPlace {
    #[inline]
    fn drop(&mut self) {
        engine::announce(self.0);
    }
}

/// A signal's value, out for an `edit`. It goes back when this drops.
struct Draft<'a, T: PartialEq + 'static> {
    id: Id,
    cell: &'a RefCell<T>,
    value: T,
    before: T,
    edit: Edit,
    /// No panic cut the edit short.
    is_whole: bool,
}

impl<T: PartialEq> Drop for Draft<'_, T> {
    fn drop(&mut self) {
        let is_written = self.edit.end();
        let is_changed = !self.is_whole || !is_same(&self.before, &self.value);
        // If a value differs from itself, only the other write is known to be one.
        if is_written && !(self.is_whole && is_changed && is_same(&self.before, &self.before)) {
            return;
        }
        std::mem::swap(&mut *self.cell.borrow_mut(), &mut self.value);
        if is_changed {
            engine::announce(self.id);
        }
    }
}

impl<T: 'static> From<Signal<T>> for ReadSignal<T> {
    fn from(signal: Signal<T>) -> Self {
        signal.readonly()
    }
}

/// A constant, owned by the current scope. No handle is `PartialEq`, so none is taken for one.
impl<T: PartialEq + 'static> From<T> for ReadSignal<T> {
    #[track_caller]
    fn from(constant: T) -> Self {
        signal(constant).readonly()
    }
}

/// A constant, owned by the current scope.
impl From<&str> for ReadSignal<String> {
    #[track_caller]
    fn from(constant: &str) -> Self {
        signal(constant.to_owned()).readonly()
    }
}

/// A constant, owned by the current scope.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let url: ReadSignal<String> = (&format!("/users/{}", 7)).into();
/// assert_eq!(url.get(), "/users/7");
/// # });
/// ```
impl From<&String> for ReadSignal<String> {
    #[track_caller]
    fn from(constant: &String) -> Self {
        constant.as_str().into()
    }
}
