use std::fmt;
use std::ops::Deref;
use std::thread::{self, ThreadId};

use composables::{ReadSignal, Signal};

/// A composable's view, or one signal, in a form that Leptos takes: `Copy`, `Send` and `Sync`.
///
/// It derefs to what it holds, so it can be a prop, a context or part of a view's closure.
///
/// ```
/// use composables::hooks::use_counter;
/// use composables_leptos::{Handle, provide_composables, use_composable};
/// use leptos::prelude::*;
///
/// #[component]
/// fn Badge(#[prop(into)] count: Handle<composables::ReadSignal<i64>>) -> impl IntoView {
///     view! { <b>{move || count.get()}</b> }
/// }
///
/// let html = Owner::new().with(|| {
///     provide_composables();
///     let counter = use_composable(|| use_counter(7));
///     view! { <Badge count=counter.count/> }.to_html()
/// });
/// assert_eq!(html, "<b>7</b>");
/// ```
///
/// # Panics
///
/// When it is dereferenced on another thread than the one that made it.
pub struct Handle<V: Copy> {
    home: ThreadId,
    view: V,
}

// SAFETY: Only `at_home` lends `view`, and only on the thread that made the handle, whose id is never
// given to another. Elsewhere its bytes can be copied or forgotten, which runs none of `V`'s code:
// `V` is `Copy`, so it has no destructor, and `clone` below does not call `V::clone`. Nor can such
// a copy race with a write, since a `Copy` type holds no `UnsafeCell` and no `&mut V` is given out.
#[expect(unsafe_code)]
unsafe impl<V: Copy> Send for Handle<V> {}
// SAFETY: As for `Send`.
#[expect(unsafe_code)]
unsafe impl<V: Copy> Sync for Handle<V> {}

thread_local! {
    /// Spares each use the reference count of `thread::current()`.
    static THREAD: ThreadId = thread::current().id();
}

impl<V: Copy> Handle<V> {
    /// Wraps a view or signal that did not come from [`use_composable`](crate::use_composable),
    /// such as a row's. This mounts nothing.
    ///
    /// ```
    /// use composables::{App, signal};
    /// use composables_leptos::Handle;
    ///
    /// let app = App::new();
    /// let name = Handle::new(app.run(|| signal("Ada")));
    /// let back = std::thread::spawn(move || name).join().unwrap();
    /// assert_eq!(back.get(), "Ada");
    /// ```
    #[must_use]
    #[inline]
    pub fn new(view: V) -> Self {
        Self {
            home: THREAD.with(|id| *id),
            view,
        }
    }

    /// This is no method, so that it cannot hide one of `V`'s.
    #[inline]
    pub(crate) fn at_home(this: &Self) -> Option<&V> {
        (THREAD.with(|id| *id) == this.home).then_some(&this.view)
    }
}

impl<V: Copy> Deref for Handle<V> {
    type Target = V;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &V {
        match Self::at_home(self) {
            Some(view) => view,
            None => wrong_thread(),
        }
    }
}

#[cold]
#[track_caller]
pub(crate) fn wrong_thread() -> ! {
    panic!(
        "a composable was used on another thread than the one that made it. To write from there, \
         send it `signal.remote()`. On a server, keep each request on one thread, as \
         `composables_leptos::pin_request` does"
    )
}

impl<V: Copy> Clone for Handle<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V: Copy> Copy for Handle<V> {}

impl<V: Copy + fmt::Debug> fmt::Debug for Handle<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::at_home(self) {
            Some(view) => f.debug_tuple("Handle").field(view).finish(),
            None => f.write_str("Handle(<on another thread>)"),
        }
    }
}

impl<V: Copy> From<V> for Handle<V> {
    fn from(view: V) -> Self {
        Self::new(view)
    }
}

impl<T: 'static> From<Signal<T>> for Handle<ReadSignal<T>> {
    fn from(signal: Signal<T>) -> Self {
        Self::new(signal.readonly())
    }
}

impl<T: 'static> From<Handle<ReadSignal<T>>> for ReadSignal<T> {
    #[track_caller]
    fn from(handle: Handle<Self>) -> Self {
        *handle
    }
}

impl<T: 'static> From<Handle<Signal<T>>> for ReadSignal<T> {
    #[track_caller]
    fn from(handle: Handle<Signal<T>>) -> Self {
        handle.readonly()
    }
}
