//! One side's signal as the other side's.

use composables::{ReadSignal, Signal, signal};
use reactive_graph::effect::{ImmediateEffect, RenderEffect};
use reactive_graph::graph::untrack;
use reactive_graph::owner::StoredValue;
use reactive_graph::traits::Get;
use reactive_graph::wrappers::read::Signal as LeptosSignal;
use reactive_graph::wrappers::write::SignalSetter;

use crate::root::effects_run;
use crate::{Handle, use_composable};

/// Turns one of Leptos's signals or memos, such as a prop, into a signal for a composable.
///
/// In a browser it follows when Leptos's effects run, a microtask after the write, so it is never
/// computed for a component that the same write removes. On a server it follows at once. For a
/// closure, pass `Signal::derive(..)`.
///
/// ```
/// use composables::computed;
/// use composables_leptos::{provide_composables, use_composable, use_live};
/// use leptos::prelude::*;
///
/// #[component]
/// fn Twice(#[prop(into)] n: Signal<i32>) -> impl IntoView {
///     let n = use_live(n);
///     let twice = use_composable(|| computed(move || n.get() * 2));
///     view! { <b>{move || twice.get()}</b> }
/// }
///
/// let html = Owner::new().with(|| {
///     provide_composables();
///     view! { <Twice n=21/> }.to_html()
/// });
/// assert_eq!(html, "<b>42</b>");
/// ```
///
/// # Panics
///
/// As [`use_composable`] does, and if `source` has been disposed.
#[track_caller]
pub fn use_live<T: PartialEq + 'static>(
    source: impl Get<Value = T> + Send + Sync + 'static,
) -> ReadSignal<T> {
    let first = untrack(|| source.get());
    let live = use_composable(|| signal(first));
    let follow = move || {
        if let Some(value) = source.try_get() {
            untrack(|| live.set(value));
        }
    };
    if effects_run() {
        StoredValue::new(RenderEffect::new(move |_| follow()));
    } else {
        StoredValue::new(ImmediateEffect::new_isomorphic(follow));
    }
    live.readonly()
}

/// Splits a writable signal into Leptos's getter and setter, which is what `bind:` takes.
///
/// ```
/// use composables_leptos::{bind, provide_composables, use_composable};
/// use leptos::prelude::*;
///
/// #[component]
/// fn Name() -> impl IntoView {
///     let name = use_composable(|| composables::signal(String::from("Ada")));
///     view! { <input bind:value=bind(name)/> }
/// }
///
/// Owner::new().with(|| {
///     provide_composables();
///     let agreed = use_composable(|| composables::signal(false));
///     let (is_agreed, set_agreed) = bind(agreed);
///     set_agreed.set(true);
///     assert!(agreed.get() && is_agreed.get());
/// });
/// ```
#[must_use]
#[track_caller]
pub fn bind<T>(signal: impl Into<Handle<Signal<T>>>) -> (LeptosSignal<T>, SignalSetter<T>)
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let signal = signal.into();
    (
        LeptosSignal::derive(move || signal.get()),
        SignalSetter::map(move |value| signal.set(value)),
    )
}
