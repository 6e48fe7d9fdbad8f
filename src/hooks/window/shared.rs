use std::rc::{Rc, Weak};

use crate::hooks::shared::OwnedScope;
use crate::prelude::*;

/// Work that several hooks need, which lasts from the first of them to the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shared {
    home: Scope,
    running: Stored<Weak<OwnedScope>>,
}

impl Shared {
    pub(super) fn new() -> Self {
        Self {
            home: Scope::current(),
            running: stored(Weak::new()),
        }
    }

    /// Keeps the work going until the current scope ends. `start` gets a scope of its own.
    pub(super) fn join(self, start: impl FnOnce()) {
        let running = self.running.with(Weak::upgrade).unwrap_or_else(|| {
            let running = Rc::new(self.home.run(OwnedScope::new));
            self.running.set(Rc::downgrade(&running));
            running.run(start);
            running
        });
        on_cleanup(move || drop(running));
    }
}
