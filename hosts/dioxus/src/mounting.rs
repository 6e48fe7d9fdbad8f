//! Holds `on_mounted` callbacks back until their components are in the DOM.
//!
//! Dioxus runs effects after it has written to the DOM, and never on a server, but parents' first.
//! So the first effect to run serves every component that has been drawn, the deepest first.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use composables::{App, Mounted, Scope, store};
use dioxus_core::{Runtime, ScopeId, SuspenseContext, current_scope_id, queue_effect, spawn};
use futures_channel::mpsc;
use futures_util::StreamExt;

type Callback = Box<dyn FnOnce()>;

/// What all the windows of an app share.
#[derive(Default)]
struct Inbox {
    /// What no component has claimed. A composable that an action or a task calls leaves these.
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

    fn receive(&self, callback: Callback) {
        if self.ring() {
            self.callbacks.borrow_mut().push(callback);
        } else {
            callback();
        }
    }
}

struct Claim {
    component: ScopeId,
    /// Dioxus reuses ids, so `component` means nothing once this has been disposed.
    mount: Scope,
    /// The boundary that hides the component if it suspends. A fallback, which is made only while
    /// its boundary has something to wait for, has none.
    boundary: Option<SuspenseContext>,
    callbacks: Vec<Callback>,
}

impl Claim {
    /// A store's callback outlasts the component that first used the store.
    fn component(&self) -> ScopeId {
        if self.mount.is_disposed() {
            ScopeId::ROOT
        } else {
            self.component
        }
    }

    /// The boundary that has hidden the component. Dioxus runs the effects of one that is added
    /// under a boundary and suspends it at once, though it was never seen.
    fn hidden_by(&self) -> Option<&SuspenseContext> {
        (self.boundary.as_ref()).filter(|it| it.is_suspended() && !self.mount.is_disposed())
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
        app.defer_on_mounted(move |callback| receiver.receive(callback));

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
        let callbacks = self.inbox.callbacks.borrow_mut().split_off(others);
        if !callbacks.is_empty() {
            self.claims.borrow_mut().push(Claim {
                component: current_scope_id(),
                mount: Mounted::scope(&mounted),
                boundary: (Runtime::current().suspense_context())
                    .filter(|boundary| !boundary.has_suspended_tasks()),
                callbacks,
            });
            self.run_when_drawn();
        }
        mounted
    }

    /// A component that was never drawn has lost its effect.
    pub(crate) fn after_unmount(&self) {
        if !self.claims.borrow().is_empty() {
            self.inbox.ring();
        }
    }

    fn run_when_drawn(self: &Rc<Self>) {
        let (mounting, drawn) = (self.clone(), current_scope_id());
        queue_effect(move || mounting.run(drawn));
    }

    fn run(&self, drawn: ScopeId) {
        let runtime = Runtime::current();
        let is_due = |claim: &mut Claim| {
            let Some(boundary) = claim.hidden_by() else {
                return is_drawn(&runtime, claim.component(), drawn);
            };
            if claim.component == drawn {
                let inbox = self.inbox.clone();
                boundary.after_suspense_resolved(move || _ = inbox.ring());
            }
            false
        };
        let mut due = Vec::from_iter(self.claims.borrow_mut().extract_if(.., is_due));
        due.sort_by_cached_key(|claim| Reverse(runtime.height(claim.component())));
        for claim in due {
            runtime.in_scope(claim.component(), || run_all(claim.callbacks));
        }
        runtime.in_scope(ScopeId::ROOT, || run_all(self.inbox.callbacks.take()));
    }
}

fn run_all(callbacks: Vec<Callback>) {
    callbacks.into_iter().for_each(|callback| callback());
}

/// Whether no boundary is suspended between `component` and the root, or one known to be `drawn`.
fn is_drawn(runtime: &Runtime, component: ScopeId, drawn: ScopeId) -> bool {
    std::iter::successors(Some(component), |&id| runtime.parent_scope(id))
        .take_while(|&id| id != drawn)
        .filter_map(|id| SuspenseContext::downcast_suspense_boundary_from_scope(runtime, id))
        .all(|boundary| !boundary.is_suspended())
}
