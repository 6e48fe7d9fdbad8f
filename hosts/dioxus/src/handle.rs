use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use composables::{HandleId, ReadSignal, Signal};

/// A composable's view, or one signal, in a form that can be a prop.
///
/// It derefs to what it holds, and is `Copy` if that is. Two are equal when they come from the same
/// [`use_composable`](crate::use_composable), or `from` the same signal. So a child that takes one
/// renders again for the values that it reads, and not because its parent did.
///
/// ```
/// use composables::{ReadSignal, hooks::use_counter};
/// use composables_dioxus::{Handle, use_composable};
/// use dioxus::prelude::*;
///
/// #[component]
/// fn Badge(#[props(into)] count: Handle<ReadSignal<i64>>) -> Element {
///     rsx! { "{count.get()}" }
/// }
///
/// let dom = VirtualDom::prebuilt(|| {
///     let counter = use_composable(|| use_counter(7));
///     rsx! { Badge { count: counter.count } }
/// });
/// assert_eq!(dioxus_ssr::render(&dom), "7");
/// ```
#[derive(Clone, Copy)]
pub struct Handle<V> {
    id: HandleId,
    view: V,
}

impl<V> Handle<V> {
    /// No other value of this type may be given the same `id`.
    pub(crate) fn identified(id: HandleId, view: V) -> Self {
        Self { id, view }
    }
}

impl<V> Deref for Handle<V> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.view
    }
}

impl<V> PartialEq for Handle<V> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<V> Eq for Handle<V> {}

impl<V> Hash for Handle<V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<V: fmt::Debug> fmt::Debug for Handle<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Handle").field(&self.view).finish()
    }
}

impl<T: 'static> From<Signal<T>> for Handle<Signal<T>> {
    fn from(signal: Signal<T>) -> Self {
        Self::identified(signal.id(), signal)
    }
}

impl<T: 'static> From<ReadSignal<T>> for Handle<ReadSignal<T>> {
    fn from(signal: ReadSignal<T>) -> Self {
        Self::identified(signal.id(), signal)
    }
}

impl<T: 'static> From<Signal<T>> for Handle<ReadSignal<T>> {
    fn from(signal: Signal<T>) -> Self {
        signal.readonly().into()
    }
}

impl<T: 'static> From<Handle<ReadSignal<T>>> for ReadSignal<T> {
    fn from(handle: Handle<Self>) -> Self {
        handle.view
    }
}

impl<T: 'static> From<Handle<Signal<T>>> for ReadSignal<T> {
    fn from(handle: Handle<Signal<T>>) -> Self {
        handle.view.readonly()
    }
}
