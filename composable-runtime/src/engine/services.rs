//! The third floor: what is built on the other two, one service to a file.
//!
//! A service owns its state, and may use both floors below. The second floor reaches a service only
//! through the points in this file, so to hear of something new, add a point here.

pub(super) mod apps;
pub(super) mod audit;
pub(super) mod capture;
pub(super) mod deferred;
pub(super) mod framework;
pub(super) mod providers;
pub(super) mod setup;
pub(super) mod snapshot;
mod stack;
pub(super) mod watcher;

use std::collections::VecDeque;

use super::panics::FirstPanic;
use super::state::{Age, Id, Ix};
use super::{Runtime, with};

/// The state of each service that has any. Only this floor can see the fields.
pub(super) struct Services {
    apps: apps::Apps,
    audit: audit::Audit,
    deferred: deferred::Deferred,
    frameworks: framework::Frameworks,
    setups: setup::Setups,
    stack: stack::Stack,
    /// Watchers that have had their turn in this flush.
    to_wake: VecDeque<Id>,
    /// Each of these is put here when its service is first used, so that a program that never
    /// uses one does not link it.
    run_deferred: Option<fn(&mut FirstPanic)>,
    wake_watchers: Option<fn(&mut FirstPanic)>,
}

impl Services {
    pub(super) const fn new() -> Self {
        Self {
            apps: apps::Apps::new(),
            audit: audit::Audit::new(),
            deferred: deferred::Deferred::new(),
            frameworks: framework::Frameworks::new(),
            setups: setup::Setups::new(),
            stack: stack::Stack::new(),
            to_wake: VecDeque::new(),
            run_deferred: None,
            wake_watchers: None,
        }
    }
}

// Points in a read.

pub(super) use framework::follow;

impl Runtime {
    /// Whether a read here belongs to a UI framework's reader.
    #[inline(always)]
    pub(super) fn is_framework_reading(&self) -> bool {
        self.following_framework().is_some()
    }
}

impl Services {
    /// Whether a UI framework is running a reader, even if reads are untracked here.
    pub(super) fn has_framework_reader(&self) -> bool {
        self.frameworks.current().is_some()
    }

    #[inline(always)]
    pub(super) fn note_untracked(&mut self) {
        self.frameworks.ignore_current();
    }

    #[inline(always)]
    pub(super) fn note_tracked_again(&mut self) {
        self.frameworks.stop_ignoring();
    }
}

// Points in a run.

pub(super) use stack::{FIRST_RUN_LIMIT, nest};

impl Services {
    #[inline(always)]
    pub(super) fn stack(&mut self) -> &mut stack::Stack {
        &mut self.stack
    }
}

// Points in a write, and where a node is made.

pub(super) use audit::note_write;

impl Runtime {
    /// A signal of this app has changed.
    #[inline]
    pub(super) fn note_change(&mut self, app: u16) {
        if self.services.apps.note_change(app) {
            self.graph.set_chores(true);
        }
    }

    #[inline(always)]
    pub(super) fn note_made(&mut self, ix: Ix) {
        self.audit_made(ix);
    }
}

// Points in a flush.

impl Runtime {
    /// The queue has given a turn to something that is not an effect which is due.
    #[inline(always)]
    pub(super) fn offer_turn(&mut self, age: Age, ix: Ix) {
        self.queue_wake(age, ix);
    }
}

/// No effect waits.
pub(super) fn after_effects(first: &mut FirstPanic) {
    if let Some(run) = with(|rt| rt.services.run_deferred) {
        run(first);
    }
}

/// What the batch left behind has been freed, so it is time to tell those outside.
pub(super) fn after_freeing(first: &mut FirstPanic) {
    if let Some(wake) = with(|rt| rt.services.wake_watchers) {
        wake(first);
    }
    while let Some(host) = with(|rt| rt.services.apps.next_to_announce()) {
        host.announce_change();
    }
}

// The point in a disposal.

/// Calls `dispose` as the app's host wants it called, unless the app has ended.
pub(super) fn around_disposal(app: u16, dispose: &mut dyn FnMut()) {
    if let Some(host) = with(|rt| Some(rt.services.apps.get(app)?.host.clone())) {
        host.around_disposal(dispose);
    }
}
