//! The signals that callers of `get` follow, each of which lasts as long as it has a reader.
//!
//! They are found by the key's hash, since a borrowed key cannot be kept. Keys that collide wake
//! each other's readers, and nothing worse.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::rc::{Rc, Weak};

use crate::prelude::*;
use crate::tracking::{dispose_when_unread, is_tracking};

type Signals = RefCell<HashMap<u64, Signal<Listing>>>;

#[derive(Default)]
pub(super) struct Followers(Rc<Signals>);

impl Followers {
    pub(super) fn follow(&self, key: &(impl Hash + ?Sized), home: Scope) {
        if is_tracking() && !home.is_disposed() {
            let hash = self.0.borrow().hasher().hash_one(key);
            self.follow_hash(hash, home);
        }
    }

    pub(super) fn wake(&self, key: &impl Hash) {
        let signals = self.0.borrow();
        if !signals.is_empty() {
            let followed = signals.get(&signals.hasher().hash_one(key)).copied();
            drop(signals);
            followed.inspect(|signal| signal.update(|_| ()));
        }
    }

    fn follow_hash(&self, hash: u64, home: Scope) {
        let known = self.0.borrow().get(&hash).copied();
        let followed = known.unwrap_or_else(|| {
            let made = home.run(|| signal(Listing(hash, Rc::downgrade(&self.0))));
            self.0.borrow_mut().insert(hash, made);
            dispose_when_unread(made.readonly());
            made
        });
        followed.try_with(|_| ());
    }
}

/// Takes its signal off the list when that is disposed.
struct Listing(u64, Weak<Signals>);

impl Drop for Listing {
    fn drop(&mut self) {
        if let Some(signals) = self.1.upgrade() {
            let mut signals = signals.borrow_mut();
            signals.remove(&self.0);
            super::table::shrink(&mut signals);
        }
    }
}
