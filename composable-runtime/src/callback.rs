use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::Location;
use std::rc::Rc;

use crate::action::{self, Action};
use crate::engine::{Id, Place, Read};
use crate::handle::describe;
use crate::tasks::call::Call;
use crate::value;

/// Makes a `Copy` handle to `f`, owned by the current scope: an action that is no entry of a view.
///
/// Use it for a prop, or for logic that several of a composable's closures share.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let log = signal(Vec::new());
/// let prefix = String::from("app");
/// let note = callback(move |text: &str| log.update(|log| log.push(format!("{prefix}: {text}"))));
///
/// effect(move || note.call("ready"));
/// note.call("done");
/// assert_eq!(log.get(), ["app: ready", "app: done"]);
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope.
#[must_use]
#[track_caller]
pub fn callback<A: 'static, R: 'static>(f: impl Fn(A) -> R + 'static) -> Callback<A, R> {
    Callback {
        action: Action::made_by("callback", Box::new(f)),
        start: None,
    }
}

/// A [`callback`] that is an async action: each call starts `f`, and gives a [`Call`].
///
/// The work belongs to the scope that made the callback. So an effect can start it, and run again,
/// without cancelling it.
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let title = app.run(|| signal(String::new()));
/// let load = app.run(|| {
///     async_callback(async move |id: u32| {
///         title.set(format!("page {id}"));
///         id + 1
///     })
/// });
///
/// assert_eq!(app.block_on(load.call(1)), 2);
/// assert_eq!(title.get(), "page 1");
/// ```
///
/// # Panics
///
/// Outside any scope.
#[must_use]
#[track_caller]
pub fn async_callback<A: 'static, R: 'static, F: AsyncFn(A) -> R + 'static>(
    f: F,
) -> Callback<A, Call<R>> {
    Callback {
        action: Action::from_id(Action::made_by("async_callback", Box::new(f)).id),
        start: Some(|action, place, argument| {
            let start = async move |f: Rc<Box<F>>| (**f)(argument).await;
            Action::from_id(action).call_async_at(place, "", start)
        }),
    }
}

/// A closure that is called as an action is. Made by [`callback`] or [`async_callback`].
///
/// It equals its copies and no other, even after disposal. For no argument `A` is `()`, and for
/// several a tuple.
pub struct Callback<A, R = ()> {
    action: Action<dyn Fn(A) -> R>,
    /// If the callback is async, this alone knows the type of the action's closure.
    start: Option<fn(Id, Place, A) -> R>,
}

impl<A: 'static, R: 'static> Callback<A, R> {
    /// Calls the closure: batched, untracked, and in its owner's scope.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let add = callback(|(a, b): (u8, u8)| a + b);
    /// assert_eq!(add.call((1, 2)), 3);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After disposal, if there is a result to give. Then a call that returns `()` does nothing,
    /// and an async one is cancelled.
    #[track_caller]
    pub fn call(self, argument: A) -> R {
        if let Some(start) = self.start {
            return start(self.action.id, Location::caller(), argument);
        }
        let read = if TypeId::of::<R>() == TypeId::of::<()>() {
            Read::UntrackedWeak
        } else {
            Read::Untracked
        };
        match (self.action.try_call(read, |f| f(argument))).or_else(value::unit) {
            Some(result) => result,
            None => action::disposed(self.action.id),
        }
    }
}

impl<A, R> Clone for Callback<A, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, R> Copy for Callback<A, R> {}

impl<A, R> PartialEq for Callback<A, R> {
    fn eq(&self, other: &Self) -> bool {
        self.action.id == other.action.id
    }
}

impl<A, R> Eq for Callback<A, R> {}

impl<A, R> Hash for Callback<A, R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.action.id.hash(state);
    }
}

impl<A, R> fmt::Debug for Callback<A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe("Callback", self.action.id, f)
    }
}
