//! The signals that callers of `get` follow.

use std::hash::{BuildHasher, Hash, RandomState};

use crate::hooks::shared::{KeySignals, Ticket};
use crate::prelude::*;
use crate::tracking::{dispose_when_unread, is_tracking};

/// It is never looked at: its signal's readers only wait to be woken.
struct Followed(#[expect(dead_code, reason = "it is kept for its drop")] Ticket<(), Signal<Self>>);

pub(super) struct Followers {
    hasher: RandomState,
    signals: KeySignals<(), Signal<Followed>>,
}

impl Followers {
    pub(super) fn new() -> Self {
        Self {
            hasher: RandomState::new(),
            signals: KeySignals::new(),
        }
    }

    pub(super) fn follow(&self, key: &(impl Hash + ?Sized), home: Scope) {
        if is_tracking() && !home.is_disposed() {
            let followed = self
                .signals
                .get_or(self.hasher.hash_one(key), (), |ticket| {
                    let made = home.run(|| signal(Followed(ticket)));
                    dispose_when_unread(made.readonly());
                    made
                });
            followed.try_with(|_| ());
        }
    }

    pub(super) fn wake(&self, key: &impl Hash) {
        if !self.signals.is_empty()
            && let Some(followed) = self.signals.get(self.hasher.hash_one(key), ())
        {
            followed.update(|_| ());
        }
    }
}
