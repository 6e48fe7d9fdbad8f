//! The tree of scopes that grows beside Leptos's tree of owners.
//!
//! Each composable mounts under the one before it in its owner, and an owner's first under the
//! nearest ancestor's last. So what one provides reaches as far as a Leptos context would.

use std::thread;

use composables::{Scope, mount};
use reactive_graph::graph::untrack;
use reactive_graph::owner::{Owner, StoredValue, provide_context, use_context};

use crate::handle::{Handle, wrong_thread};

/// The context that tells the next composable where to mount.
#[derive(Clone, Copy)]
struct Parent(Handle<Scope>);

/// Calls `setup` now, and unmounts what it made with the component.
///
/// `setup` is untracked, and may call any composables and stores. What it provides reaches as far
/// as `provide_context` would: see [`scoped`](crate::scoped). Its `on_mounted` callbacks run once
/// the view has been built, and never on a server. Its cleanups run after those that the component
/// gave to Leptos's `on_cleanup`.
///
/// ```
/// use composables::hooks::use_toggle;
/// use composables_leptos::{provide_composables, use_composable};
/// use leptos::prelude::*;
///
/// let html = Owner::new().with(|| {
///     provide_composables();
///     let open = use_composable(|| use_toggle(true));
///     view! { <button on:click=move |_| open.toggle()>{move || open.value.get()}</button> }.to_html()
/// });
/// assert_eq!(html, "<button>true</button>");
/// ```
///
/// The result must be `Copy`, as views and signals are. Wrap anything else in `composables::stored`.
///
/// # Panics
///
/// If neither this component nor one above it has called
/// [`provide_composables`](crate::provide_composables).
#[track_caller]
pub fn use_composable<V: Copy>(setup: impl FnOnce() -> V) -> Handle<V> {
    let Some(parent) = nearest_scope() else {
        panic!(
            "there is no app for this composable: call `composables_leptos::provide_composables()` \
             first, in the root component"
        )
    };
    let adopt_and_set_up = || {
        // First, so that a `use_live` or `use_composable` in the setup is its child, and ends with it.
        adopt(Scope::current());
        setup()
    };
    Handle::new(*untrack(|| parent.run(|| mount(adopt_and_set_up))))
}

/// An owner keeps its contexts when it is cleaned up, so one may be left from its last run.
#[track_caller]
fn nearest_scope() -> Option<Scope> {
    let mut owner = Owner::current()?;
    loop {
        let Parent(scope) = owner.with(use_context)?;
        if !scope.is_disposed() {
            return Some(*scope);
        }
        owner = owner.parent()?;
    }
}

/// Has the current owner's next composable mount under `scope`, and ends `scope` with that owner.
pub(crate) fn adopt(scope: Scope) {
    provide_context(Parent(Handle::new(scope)));
    // An owner drops its values after all its cleanups, which may so still read ours.
    StoredValue::new(Unmount(Handle::new(scope)));
}

struct Unmount(Handle<Scope>);

impl Drop for Unmount {
    fn drop(&mut self) {
        match Handle::at_home(&self.0) {
            Some(scope) => untrack(|| scope.dispose()),
            None if thread::panicking() => {}
            None => wrong_thread(),
        }
    }
}
