//! Joining an app to a tree of components.

use std::rc::Rc;

use composables::{App, Mounted};
use reactive_graph::effect::RenderEffect;
use reactive_graph::owner::{Owner, StoredValue};
use reactive_graph::spawn_local;

use crate::readers::Leptos;
use crate::tree::adopt;

/// Makes an app for this component and all below it. Call it once, first thing in the root.
///
/// The app ends with the component, so on a server each request has stores of its own.
///
/// ```
/// use composables_leptos::{provide_composables, use_composable};
/// use leptos::prelude::*;
///
/// #[component]
/// fn App() -> impl IntoView {
///     provide_composables();
///     let name = use_composable(|| composables::signal("Ada"));
///     view! { <h1>{move || name.get()}</h1> }
/// }
///
/// assert_eq!(Owner::new().with(|| App().to_html()), "<h1>Ada</h1>");
/// ```
///
/// # Panics
///
/// Outside a component, and in a task of a multi-threaded tokio runtime, which could move the
/// request to another thread. Under leptos_axum, `pin_request` sees to that.
#[track_caller]
pub fn provide_composables() {
    provide_app(App::new());
}

/// Does what [`provide_composables`] does, with an `App` or an `Rc<App>` of your own.
///
/// Bring one to replace stores, to provide what stores inject, or to share stores between several
/// roots on a page.
///
/// ```
/// use composables::{App, inject, provide};
/// use composables_leptos::{provide_app, use_composable};
/// use leptos::prelude::*;
///
/// Owner::new().with(|| {
///     let app = App::new();
///     app.run(|| provide("staging"));
///     provide_app(app);
///
///     let server = use_composable(|| inject().unwrap_or("production"));
///     assert_eq!(*server, "staging");
/// });
/// ```
///
/// # Panics
///
/// As [`provide_composables`] does.
#[track_caller]
pub fn provide_app(app: impl Into<Rc<App>>) {
    assert!(
        Owner::current().is_some(),
        "composables were provided outside a component, where nothing could use them. Move this \
         call into the root component, or in a test into `Owner::new().with(..)`"
    );
    #[cfg(not(target_family = "wasm"))]
    refuse_work_stealing();

    let app = app.into();
    composables::host::attach::<Leptos>();
    if effects_run() {
        // A write that mounts something queues the views that show it later than this. They have
        // had their turn by the second of these tasks.
        app.defer_on_mounted(|callback| spawn_local(async { spawn_local(async { callback() }) }));
    } else {
        app.defer_on_mounted(drop);
    }
    adopt(Mounted::scope(&app.mount(|| ())));
    StoredValue::new_local(app);
}

/// Whether Leptos was built for a browser, and not for a server.
pub(crate) fn effects_run() -> bool {
    thread_local! {
        static EFFECTS_RUN: bool = RenderEffect::new(|_| ()).take_value().is_some();
    }
    EFFECTS_RUN.with(|it| *it)
}

/// Otherwise only the requests that happened to move would fail. What `main` awaits is no task and
/// stays on its thread, and that is where leptos_axum renders the app to list its routes.
#[cfg(not(target_family = "wasm"))]
#[track_caller]
fn refuse_work_stealing() {
    use tokio::runtime::{Handle, RuntimeFlavor};

    let may_move = tokio::task::try_id().is_some()
        && Handle::try_current()
            .is_ok_and(|it| it.runtime_flavor() != RuntimeFlavor::CurrentThread);
    assert!(
        !may_move,
        "composables stay on one thread, but tokio may move this request to another. Turn on the \
         feature `axum` of composables-leptos and add \
         `.layer(axum::middleware::from_fn(composables_leptos::pin_request))` to the router, after \
         its routes and fallback. Or render on a current-thread runtime"
    );
}
