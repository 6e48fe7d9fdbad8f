//! The scope that a composable, store or mount is set up in, and the `on_mounted` callbacks that
//! wait for it.

use std::fmt;
use std::panic::Location;
use std::thread;

use crate::engine::arena::{Id, Ix, NIL, kind};
use crate::engine::origin::{Place, describe};
use crate::engine::tree::{self, Entered, Reads};
use crate::engine::{FirstPanic, Runtime, dispose, with};

pub(crate) struct Setups {
    depth: u32,
    /// Callbacks of setups that have not returned, outermost first.
    waiting: Vec<Id>,
    /// Callbacks of setups that have returned inside one that has not, children first.
    ready: Vec<Id>,
}

impl Setups {
    pub(crate) const fn new() -> Self {
        Self {
            depth: 0,
            waiting: Vec::new(),
            ready: Vec::new(),
        }
    }

    pub(crate) fn under_way(&self) -> bool {
        self.depth > 0
    }

    pub(crate) fn defer(&mut self, callback: Id) {
        self.waiting.push(callback);
    }
}

/// A setup under way. Dropping it ends the setup; a panic that drops it disposes the scope too.
#[must_use]
pub struct Call {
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
    #[inline]
    pub(crate) fn begin_setup(
        &mut self,
        parent: Ix,
        kind: u8,
        place: Place,
        name: Option<&'static str>,
    ) -> Call {
        let ix = self.add(parent, kind, place, name);
        self.setups.depth += 1;
        Call {
            id: self.graph.nodes[ix].id(),
            entered: Some(self.enter(ix, Reads::Untracked)),
            is_mount: kind == kind::MOUNT,
            abandoned: false,
            was_unwinding: thread::panicking(),
            waiting_from: self.setups.waiting.len(),
            ready_from: self.setups.ready.len(),
        }
    }
}

#[track_caller]
pub(crate) fn begin(kind: u8, name: Option<&'static str>) -> Call {
    let place = Location::caller();
    let call = with(|rt| match rt.scope() {
        NIL => None,
        scope => Some(rt.begin_setup(scope, kind, place, name)),
    });
    match call {
        Some(call) => call,
        None => tree::no_scope(name.unwrap_or("mount")),
    }
}

/// Opens the scope of a call of the composable `name`.
#[track_caller]
pub fn enter(name: &'static str) -> Call {
    begin(kind::COMPOSABLE, Some(name))
}

impl Call {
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
            if !tree::is_disposed(callback) {
                first.catch(|| dispose::run_once(callback));
                first.catch(|| dispose::dispose(callback));
            }
        }
        first.resume();
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let callbacks = with(|rt| {
            let setups = &mut rt.setups;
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

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe("Call", self.id, f)
    }
}
