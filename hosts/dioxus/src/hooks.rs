//! The hooks, and the tree of scopes that they build beside Dioxus's.
//!
//! Each hook mounts under the one before it, and a component's first under its nearest ancestor's
//! last. So what one provides reaches all that follow, and Dioxus, which drops children first and
//! hooks in reverse, only ever ends a leaf.

use std::rc::Rc;

use composables::{App, Mounted, ReadSignal, Scope, mount, signal};
use dioxus_core::{Runtime, ScopeId, provide_context, try_consume_context, use_hook};

use crate::Handle;
use crate::host::Host;

/// The context that tells the next hook where to mount.
#[derive(Clone)]
struct Parent {
    host: Rc<Host>,
    scope: Scope,
}

impl Parent {
    fn nearest() -> Self {
        try_consume_context().unwrap_or_else(|| {
            let app = || try_consume_context().unwrap_or_else(|| Rc::new(App::new()));
            Runtime::current().in_scope(ScopeId::ROOT, || Self::provide_root(app()))
        })
    }

    fn provide_root(app: Rc<App>) -> Self {
        let host = Host::start(app);
        let scope = host.components;
        provide_context(Self { host, scope })
    }
}

/// Unmounts when Dioxus drops the hook.
struct Unmount(Scope);

impl Drop for Unmount {
    fn drop(&mut self) {
        self.0.dispose();
    }
}

/// Calls `setup` at the component's first render, and unmounts what it made with the component.
///
/// `setup` is untracked, and may call any composables and stores, but none of Dioxus's hooks. What
/// it provides reaches the component's later hooks and all its descendants. Its `on_mounted`
/// callbacks run once the component is in the DOM, children's first, and never on a server.
///
/// ```
/// use composables::hooks::use_toggle;
/// use composables_dioxus::use_composable;
/// use dioxus::prelude::*;
///
/// let dom = VirtualDom::prebuilt(|| {
///     let open = use_composable(|| use_toggle(true));
///     rsx! { button { onclick: move |_| open.toggle(), "{open.value.get()}" } }
/// });
/// assert_eq!(dioxus_ssr::render(&dom), "<button>true</button>");
/// ```
///
/// # Panics
///
/// As any of Dioxus's hooks does: outside a component, or if the order of hooks changes.
#[track_caller]
pub fn use_composable<V: Clone + 'static>(setup: impl FnOnce() -> V) -> Handle<V> {
    let (handle, _unmount) = use_hook(|| {
        let Parent { host, scope } = Parent::nearest();
        let mounted = host.mounting.claim(|| scope.run(|| mount(setup)));
        let scope = Mounted::scope(&mounted);
        provide_context(Parent { host, scope });
        let unmount = Rc::new(Unmount(scope));
        (Handle::identified(scope.id(), V::clone(&mounted)), unmount)
    });
    handle
}

/// Turns a value that each render is given, such as a prop, into a signal for a composable.
///
/// The signal is set during the render, so what is read after this call is up to date. For one of
/// Dioxus's signals or memos, pass its value: `use_live(query())`.
///
/// ```
/// use composables::computed;
/// use composables_dioxus::{use_composable, use_live};
/// use dioxus::prelude::*;
///
/// #[component]
/// fn Twice(n: i32) -> Element {
///     let n = use_live(n);
///     let twice = use_composable(|| computed(move || n.get() * 2));
///     rsx! { "{twice.get()}" }
/// }
///
/// assert_eq!(dioxus_ssr::render_element(rsx! { Twice { n: 21 } }), "42");
/// ```
///
/// # Panics
///
/// As [`use_composable`] does.
#[track_caller]
pub fn use_live<T: PartialEq + 'static>(value: T) -> ReadSignal<T> {
    let mut value = Some(value);
    let live = use_composable(|| signal(value.take().expect("a setup runs once")));
    if let Some(value) = value {
        live.set(value);
    }
    live.readonly()
}

/// Has the component's later hooks, and its descendants, use the app that `make` returns.
///
/// Without this a `VirtualDom` uses the `Rc<App>` in its root context, or else makes an app. Bring
/// your own to replace stores, to provide what stores inject, or to share one `Rc<App>` between
/// windows. It is driven for as long as the component lives.
///
/// ```
/// use composables::{App, inject, provide};
/// use composables_dioxus::{use_app, use_composable};
/// use dioxus::prelude::*;
///
/// let dom = VirtualDom::prebuilt(|| {
///     use_app(|| {
///         let app = App::new();
///         app.run(|| provide("staging"));
///         app
///     });
///     let server = use_composable(|| inject().unwrap_or("production"));
///     rsx! { "{*server}" }
/// });
/// assert_eq!(dioxus_ssr::render(&dom), "staging");
/// ```
///
/// # Panics
///
/// As [`use_composable`] does.
#[track_caller]
pub fn use_app<A: Into<Rc<App>>>(make: impl FnOnce() -> A) -> Rc<App> {
    use_hook(|| Parent::provide_root(make().into()))
        .host
        .app
        .clone()
}
