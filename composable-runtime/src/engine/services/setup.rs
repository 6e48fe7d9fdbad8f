//! The scope that a composable, store or mount is set up in, and the `on_mounted` callbacks that
//! wait for it.

use std::fmt;
use std::panic::Location;
use std::thread;

use super::apps::AppId;
use crate::engine::panics::FirstPanic;
use crate::engine::running::scope::{Entered, Reads, origin};
use crate::engine::running::{dispose, scope};
use crate::engine::state::{Id, Ix, Kind, NIL, Place};
use crate::engine::{Runtime, with};

pub(super) struct Setups {
    depth: u32,
    /// Callbacks of setups that have not returned, outermost first.
    waiting: Vec<Id>,
    /// Callbacks of setups that have returned inside one that has not, children first.
    ready: Vec<Id>,
}

impl Setups {
    pub(super) const fn new() -> Self {
        Self {
            depth: 0,
            waiting: Vec::new(),
            ready: Vec::new(),
        }
    }
}

pub(crate) fn is_setting_up() -> bool {
    with(|rt| rt.services.setups.depth > 0)
}

/// Has a node's code run once, when the setups under way have returned.
pub(crate) fn defer_until_mounted(callback: Id) {
    with(|rt| rt.services.setups.waiting.push(callback));
}

/// A setup under way. Dropping it ends the setup; a panic that drops it disposes the scope too.
#[must_use]
pub struct Setup {
    pub(crate) id: Id,
    entered: Option<Entered>,
    is_mount: bool,
    abandoned: bool,
    /// Whether the thread was unwinding before the setup began, and so not because of it.
    was_unwinding: bool,
    waiting_from: usize,
    ready_from: usize,
}

impl Runtime {
    /// The result must be dropped outside the borrow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_setup(
        &mut self,
        parent: Ix,
        kind: Kind,
        place: Place,
        name: Option<&'static str>,
    ) -> Setup {
        let ix = self.add(parent, kind, place, name);
        self.services.setups.depth += 1;
        Setup {
            id: self.graph[ix].id(),
            entered: Some(self.enter(ix, Reads::Untracked)),
            is_mount: kind == Kind::Mount,
            abandoned: false,
            was_unwinding: thread::panicking(),
            waiting_from: self.services.setups.waiting.len(),
            ready_from: self.services.setups.ready.len(),
        }
    }
}

#[track_caller]
pub(crate) fn begin_setup(kind: Kind, name: Option<&'static str>) -> Setup {
    let place = Location::caller();
    let call = with(|rt| match rt.scope() {
        NIL => None,
        scope => Some(rt.begin_setup(scope, kind, place, name)),
    });
    match call {
        Some(call) => call,
        None => scope::no_scope(name.unwrap_or("mount")),
    }
}

/// Begins the setup of a store, under the app whatever the current scope is.
pub(crate) fn begin_store(app: AppId, name: &'static str, place: Place) -> Setup {
    with(|rt| rt.begin_setup(app.stores.ix(), Kind::Store, place, Some(name)))
}

impl Setup {
    /// Makes the scope its parent's youngest, and so the first to end.
    pub(crate) fn move_last(&self) {
        with(|rt| {
            rt.tree.detach(&rt.graph, self.id.ix());
            let parent = rt.graph[self.id.ix()].parent();
            rt.tree.attach(&mut rt.graph, self.id.ix(), parent);
        });
    }

    /// Ends the setup and disposes its scope.
    pub fn abandon(mut self) {
        self.abandoned = true;
    }

    /// What only some setups need, kept out of the way of the rest.
    #[inline(never)]
    fn finish(&mut self, failed: bool, callbacks: Vec<Id>) {
        let mut first = FirstPanic::default();
        first.catch(|| drop(self.entered.take()));
        if failed {
            first.catch(|| dispose::dispose(self.id));
        }
        // Even after a failure: a store that was set up on the way lives on, and so do its callbacks.
        for callback in callbacks {
            first.catch(|| dispose::run_callback(callback).resume());
        }
        first.resume();
    }
}

impl Drop for Setup {
    fn drop(&mut self) {
        let callbacks = with(|rt| {
            let setups = &mut rt.services.setups;
            setups.depth -= 1;
            if setups.waiting.len() > self.waiting_from {
                setups
                    .ready
                    .extend(setups.waiting.drain(self.waiting_from..));
            }
            let due = (self.is_mount || setups.depth == 0) && setups.ready.len() > self.ready_from;
            if due {
                setups.ready.split_off(self.ready_from)
            } else {
                Vec::new()
            }
        });
        let failed = self.abandoned || (thread::panicking() && !self.was_unwinding);
        if failed || !callbacks.is_empty() {
            self.finish(failed, callbacks);
        }
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Setup({})", origin(self.id))
    }
}
