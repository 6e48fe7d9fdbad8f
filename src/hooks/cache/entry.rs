//! All that a cache knows of one key.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::draft::Change;
use super::fetch::Promise;
use super::idle::Place;
use super::machine::Machine;
use crate::prelude::*;

pub(super) type EntryRef<K, T, E> = Rc<Entry<K, T, E>>;

pub(super) struct Entry<K, T, E> {
    pub(super) key: K,
    /// Entries are visited in the order they were made, so that a run can be repeated.
    pub(super) serial: u64,
    pub(super) machine: Cell<Machine>,
    /// The value under the drafts.
    pub(super) loaded: Shared<T>,
    /// `loaded`, with each of `changes` applied.
    pub(super) shown: Shared<T>,
    pub(super) error: Shared<E>,
    pub(super) changes: RefCell<Vec<Change<T>>>,
    /// Counts the times that `shown` was worked out, to notice one inside another.
    pub(super) edition: Cell<u64>,
    /// What the waiting fetches share.
    pub(super) promise: Shared<Promise<T, E>>,
    /// The scope of the machine's load.
    pub(super) load: Cell<Option<Scope>>,
    /// Whether the loader of this key is on the stack.
    pub(super) is_in_loader: Cell<bool>,
    pub(super) place: RefCell<Option<Place<Self>>>,
    pub(super) is_evicted: Cell<bool>,
    news: Signal<()>,
}

impl<K, T, E> Entry<K, T, E> {
    pub(super) fn new(key: K, serial: u64) -> Self {
        Self {
            key,
            serial,
            machine: Cell::default(),
            loaded: Shared::default(),
            shown: Shared::default(),
            error: Shared::default(),
            changes: RefCell::default(),
            edition: Cell::new(0),
            promise: Shared::default(),
            load: Cell::new(None),
            is_in_loader: Cell::new(false),
            place: RefCell::new(None),
            is_evicted: Cell::new(false),
            news: signal(()),
        }
    }

    /// Subscribes to all that a reader shows. False once the cache has ended.
    pub(super) fn follow(&self) -> bool {
        self.news.try_get().is_some()
    }

    pub(super) fn announce(&self) {
        self.news.update(|()| ());
    }

    pub(super) fn retire(&self) {
        self.is_evicted.set(true);
        crate::tracking::dispose_when_unread(self.news.readonly());
    }
}

/// A place for a value that is never borrowed for longer than it takes to count a reference.
pub(super) struct Shared<T>(RefCell<Option<Rc<T>>>);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<T> Shared<T> {
    pub(super) fn get(&self) -> Option<Rc<T>> {
        self.0.borrow().clone()
    }

    /// Gives the old value, for the caller to drop once all is in order.
    pub(super) fn replace(&self, value: Option<Rc<T>>) -> Option<Rc<T>> {
        self.0.replace(value)
    }
}

/// Values need not compare, so the same value is the same allocation.
pub(super) fn is_identical<T>(old: &Option<Rc<T>>, new: &Option<Rc<T>>) -> bool {
    old.as_ref().map(Rc::as_ptr) == new.as_ref().map(Rc::as_ptr)
}
