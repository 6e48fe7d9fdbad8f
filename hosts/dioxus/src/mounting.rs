//! Holds `on_mounted` callbacks back until their components are in the DOM.
//!
//! Dioxus runs effects after it has written to the DOM, and never on a server, but parents' first.
//! So the first effect to run serves every component that must have been drawn, the deepest first.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::iter::successors;
use std::rc::Rc;

use composables::{App, Mounted, Scope, inject, store};
use dioxus_core::{Runtime, ScopeId, SuspenseContext, current_scope_id, queue_effect, spawn};
use futures_channel::mpsc;
use futures_util::StreamExt;

/// Provided to all components, and so to no store.
#[derive(Clone, Copy)]
pub(crate) struct InComponent;

struct Callback {
    call: Box<dyn FnOnce()>,
    is_in_component: bool,
}

/// What all the windows of an app share.
#[derive(Default)]
struct Inbox {
    /// What no component claims: that of a store, or of a composable that an action or task calls.
    callbacks: RefCell<Vec<Callback>>,
    windows: RefCell<Vec<mpsc::Sender<()>>>,
}

#[store]
fn use_dioxus_inbox() -> Rc<Inbox> {
    Rc::default()
}

impl Inbox {
    /// Asks each window for an effect, and tells whether there is any window.
    fn ring(&self) -> bool {
        let mut windows = self.windows.borrow_mut();
        windows.retain_mut(|it| !it.try_send(()).is_err_and(|error| error.is_disconnected()));
        !windows.is_empty()
    }

    fn receive(&self, call: Box<dyn FnOnce()>) {
        if !self.ring() {
            return call();
        }
        let is_in_component = inject::<InComponent>().is_some();
        self.callbacks.borrow_mut().push(Callback {
            call,
            is_in_component,
        });
    }
}

/// The callbacks of one hook.
struct Claim {
    component: ScopeId,
    /// Dioxus reuses ids, so the others here mean nothing once this has been disposed.
    mount: Scope,
    /// The nearest boundary that had something to wait for when the component was made. The
    /// component may be in its fallback, and Dioxus makes fallbacks that it never draws or drops.
    waiting: Option<ScopeId>,
    callbacks: Vec<Callback>,
}

/// The suspense boundaries above `component` and below `top`, the nearest first.
fn boundaries(
    runtime: &Runtime,
    component: ScopeId,
    top: ScopeId,
) -> impl Iterator<Item = (ScopeId, SuspenseContext)> {
    let boundary = |id| SuspenseContext::downcast_suspense_boundary_from_scope(runtime, id);
    successors(Some(component), |&id| runtime.parent_scope(id))
        .take_while(move |&id| id != top)
        .filter_map(move |id| Some((id, boundary(id)?)))
}

impl Claim {
    /// The boundary whose fallback is known to stand in its place. Dioxus runs the effects of a
    /// component that suspends a visible boundary at once, though it was never seen.
    fn hidden_by(&self, runtime: &Runtime) -> Option<SuspenseContext> {
        boundaries(
            runtime,
            self.component,
            self.waiting.unwrap_or(ScopeId::ROOT),
        )
        .find_map(|(_, boundary)| boundary.is_suspended().then_some(boundary))
    }

    /// Whether nothing but `hidden_by` can keep it from the DOM, given that `drawn` is there.
    fn is_drawn_with(&self, runtime: &Runtime, drawn: ScopeId) -> bool {
        self.waiting.is_none_or(|waiting| {
            boundaries(runtime, self.component, drawn).all(|(id, _)| id != waiting)
        })
    }
}

pub(crate) struct Mounting {
    inbox: Rc<Inbox>,
    claims: RefCell<Vec<Claim>>,
}

impl Mounting {
    pub(crate) fn start(app: &App) -> Rc<Self> {
        let (inbox, (ring, mut rung)) = (app.run(use_dioxus_inbox), mpsc::channel(0));
        inbox.windows.borrow_mut().retain(|it| !it.is_closed());
        inbox.windows.borrow_mut().push(ring);
        let receiver = inbox.clone();
        app.defer_on_mounted(move |call| receiver.receive(call));

        let claims = RefCell::default();
        let mounting = Rc::new(Self { inbox, claims });
        let ours = mounting.clone();
        spawn(async move {
            while rung.next().await.is_some() {
                Runtime::current().in_scope(ScopeId::ROOT, || ours.run_when_drawn());
            }
        });
        mounting
    }

    /// Calls `mount`, and keeps its callbacks until the current component has been drawn.
    pub(crate) fn claim<V>(self: &Rc<Self>, mount: impl FnOnce() -> Mounted<V>) -> Mounted<V> {
        let others = self.inbox.callbacks.borrow().len();
        let mounted = mount();
        self.claim_after(others, Mounted::scope(&mounted));
        mounted
    }

    fn claim_after(self: &Rc<Self>, others: usize, mount: Scope) {
        let mut inbox = self.inbox.callbacks.borrow_mut();
        let callbacks = Vec::from_iter(inbox.extract_if(others.., |it| it.is_in_component));
        if callbacks.is_empty() {
            return;
        }
        let (runtime, component) = (Runtime::current(), current_scope_id());
        let waiting = boundaries(&runtime, component, ScopeId::ROOT)
            .find_map(|(id, boundary)| boundary.has_suspended_tasks().then_some(id));
        self.claims.borrow_mut().push(Claim {
            component,
            mount,
            waiting,
            callbacks,
        });
        self.run_when_drawn();
    }

    fn run_when_drawn(self: &Rc<Self>) {
        let (mounting, drawn) = (self.clone(), current_scope_id());
        queue_effect(move || mounting.run(drawn));
    }

    fn run(self: &Rc<Self>, drawn: ScopeId) {
        let runtime = Runtime::current();
        runtime.in_scope(ScopeId::ROOT, || run_all(self.inbox.callbacks.take()));

        let is_due = |claim: &mut Claim| {
            if !claim.is_drawn_with(&runtime, drawn) {
                return false;
            }
            let Some(boundary) = claim.hidden_by(&runtime) else {
                return true;
            };
            if claim.component == drawn {
                // Its one effect has gone by, so it needs another.
                let (mounting, mount) = (Rc::downgrade(self), claim.mount);
                boundary.after_suspense_resolved(move || {
                    if let Some(mounting) = mounting.upgrade().filter(|_| !mount.is_disposed()) {
                        Runtime::current().in_scope(drawn, || mounting.run_when_drawn());
                    }
                });
            }
            false
        };
        let mut claims = self.claims.borrow_mut();
        claims.retain(|claim| !claim.mount.is_disposed());
        let mut due = Vec::from_iter(claims.extract_if(.., is_due));
        drop(claims);
        due.sort_by_cached_key(|claim| Reverse(runtime.height(claim.component)));
        for claim in due {
            runtime.in_scope(claim.component, || run_all(claim.callbacks));
        }
    }
}

fn run_all(callbacks: Vec<Callback>) {
    callbacks.into_iter().for_each(|callback| (callback.call)());
}
