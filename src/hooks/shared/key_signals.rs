//! A signal for each key that somebody follows, which is made for its first reader and ends with
//! its last.
//!
//! A key is known by its hash, since a reader may have only a borrowed form of it. Keys that collide
//! wake each other's readers, and nothing worse.

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasherDefault, Hash};
use std::rc::Rc;

use super::maps::{Hashed, remove_and_shrink};

type ByKey<A, H> = HashMap<(u64, A), H, BuildHasherDefault<Hashed>>;

/// `H` is the signal's handle, and `A` says which aspect of the key it is about.
pub(crate) struct KeySignals<A, H>(Rc<RefCell<ByKey<A, H>>>);

impl<A: Copy + Eq + Hash, H: Copy> KeySignals<A, H> {
    pub(crate) fn new() -> Self {
        Self(Rc::default())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    pub(crate) fn get(&self, hash: u64, aspect: A) -> Option<H> {
        self.0.borrow().get(&(hash, aspect)).copied()
    }

    /// `make` puts the ticket in the signal that it makes, and gives that signal to
    /// [`dispose_when_unread`](crate::tracking::dispose_when_unread).
    pub(crate) fn get_or(&self, hash: u64, aspect: A, make: impl FnOnce(Ticket<A, H>) -> H) -> H {
        match self.0.borrow_mut().entry((hash, aspect)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => *free.insert(make(Ticket(Self(self.0.clone()), (hash, aspect)))),
        }
    }
}

/// Takes its key's signal off the list when it drops.
pub(crate) struct Ticket<A: Eq + Hash, H>(KeySignals<A, H>, (u64, A));

impl<A: Eq + Hash, H> Drop for Ticket<A, H> {
    fn drop(&mut self) {
        remove_and_shrink(&mut self.0.0.borrow_mut(), &self.1);
    }
}
