use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::rc::Rc;

use crate::ReadSignal;
use crate::engine::arena::{Body, Id, kind};
use crate::engine::origin::handle;
use crate::engine::tree::LocalTo;
use crate::engine::value::{self, InPlace, Slot};
use crate::engine::{scalar, tree};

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
    let word = scalar::word_of(&value);
    let state = State {
        slot: Slot::new(Some(value)),
        replaced: Cell::new(None),
    };
    Signal::from_id(tree::make(
        "signal",
        kind::SIGNAL,
        word,
        Some(Rc::new(state)),
    ))
}

/// State that wakes its readers when it changes. Made by [`signal`].
///
/// The handle is `Copy`, and the value belongs to the scope that made it. Once that scope is
/// disposed, writes do nothing, `try_get` is `None`, and every other read panics. Writing a signal
/// from inside its own [`with`](Self::with) or [`update`](Self::update) panics too.
pub struct Signal<T> {
    pub(crate) id: Id,
    value: LocalTo<T>,
}

handle!(Signal<T>);

struct State<T> {
    slot: Slot<T>,
    /// What readers last saw, while the signal is tentative.
    replaced: Cell<Option<T>>,
}

impl<T: 'static> Body for State<T> {
    fn slot(&self) -> &dyn Any {
        &self.slot
    }

    fn run(&self) -> Option<u64> {
        self.replaced.take();
        None
    }

    #[cfg(debug_assertions)]
    fn type_name(&self) -> Option<&'static str> {
        Some(std::any::type_name::<T>())
    }
}

impl<T: 'static> Signal<T> {
    pub(crate) fn from_id(id: Id) -> Self {
        Self {
            id,
            value: PhantomData,
        }
    }

    crate::read_signal::reading_methods!("let name = signal(String::from(\"Ada\"));");

    /// Replaces the value, and wakes its readers. An equal value is dropped and wakes nobody.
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
        T: PartialEq,
    {
        let Some((loan, tentative)) = value::lend_signal(self.id) else {
            return;
        };
        // Only a stand-in's placeholder is no `State`.
        let Some(state) = (&*loan.body as &dyn Any).downcast_ref::<State<T>>() else {
            return;
        };
        drop(value::borrow_mut(&state.slot, self.id));
        if state.slot.borrow().as_ref() == Some(&value) {
            return;
        }
        let back = tentative && {
            let replaced = state.replaced.take();
            let back = replaced.as_ref() == Some(&value);
            state.replaced.set(replaced);
            back
        };
        let word = scalar::word_of(&value);
        let old = state.slot.replace(Some(value));
        if value::announce_set(self.id, word, back, std::mem::needs_drop::<T>()) {
            state.replaced.set(old);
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
        if let Some((loan, _)) = value::lend_signal(self.id) {
            InPlace::start(self.id, loan.slot()).value().map(f);
        }
    }

    /// Lends the value to `f`, and wakes its readers only if `f` leaves it different.
    ///
    /// This binds a signal to a widget that takes `&mut T` on every frame.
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
        if let Some((loan, _)) = value::lend_signal(self.id) {
            let slot = loan.slot::<T>();
            let before = value::borrow(slot, self.id).clone();
            let mut change = InPlace::start(self.id, slot);
            if let Some(value) = change.value() {
                let result = f(value);
                change.wakes = before.as_ref() != Some(value);
                return result;
            }
        }
        match (&mut Some(()) as &mut dyn Any)
            .downcast_mut()
            .and_then(Option::take)
        {
            Some(unit) => unit,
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
