use std::ops::Deref;

use crate::engine::{self, Kind, Setup};
use crate::scope::Scope;

/// Sets up a component: runs `f`, untracked, in a child scope with a lifecycle.
///
/// The component lives until it is [unmounted](Mounted::unmount) or its parent ends; dropping the
/// result does nothing. If `f` panics, what it made is disposed.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let clicks = mount(|| signal(0));
/// clicks.set(1);
///
/// clicks.unmount();
/// assert_eq!(clicks.try_get(), None);
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope. From there, use [`App::mount`](crate::App::mount).
#[track_caller]
pub fn mount<T>(f: impl FnOnce() -> T) -> Mounted<T> {
    let call = engine::begin_setup(Kind::Mount, None);
    let mounted = Mounted {
        scope: Scope::from_id(call.id),
        value: f(),
    };
    drop(call);
    mounted
}

/// Opens the scope of a call of the composable `name`.
#[track_caller]
pub fn enter(name: &'static str) -> Setup {
    engine::begin_setup(Kind::Composable, Some(name))
}

/// A component, which derefs to what its setup returned. Made by [`mount`].
#[derive(Clone, Copy, Debug)]
pub struct Mounted<T> {
    scope: Scope,
    value: T,
}

impl<T> Mounted<T> {
    /// Ends the component, as [`Scope::dispose`] does.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let page = app.mount(|| on_cleanup(|| println!("closed")));
    /// page.unmount(); // closed
    /// ```
    pub fn unmount(&self) {
        self.scope.dispose();
    }

    /// The component's scope. This is no method, so that it cannot hide one of `T`'s.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let page = app.mount(|| ());
    /// let child = Mounted::scope(&page).run(|| mount(|| signal(1)));
    ///
    /// page.unmount();
    /// assert_eq!(child.try_get(), None);
    /// ```
    #[must_use]
    pub fn scope(this: &Self) -> Scope {
        this.scope
    }
}

impl<T> Deref for Mounted<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}
