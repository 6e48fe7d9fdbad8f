//! All that a cache knows of one key.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::idle::{Listed, Place};
use super::machine::Machine;
use super::value::{Shared, Value};
use super::waiting::Waiting;
use crate::hooks::shared::{Pace, RunSlot};
use crate::prelude::*;

pub(super) type EntryRef<K, T, E> = Rc<Entry<K, T, E>>;

pub(super) struct Entry<K, T, E> {
    pub(super) key: K,
    /// Entries are visited in the order they were made, so that a run can be repeated.
    pub(super) serial: u64,
    pub(super) machine: Cell<Machine>,
    pub(super) pace: RefCell<Pace>,
    pub(super) value: Value<T>,
    pub(super) error: Shared<E>,
    pub(super) fetches: Waiting<T, E>,
    /// Where the machine's load runs.
    pub(super) slot: RunSlot,
    pub(super) is_evicted: Cell<bool>,
    place: RefCell<Option<Place<Self>>>,
    news: Signal<()>,
}

impl<K, T, E> Entry<K, T, E> {
    pub(super) fn new(key: K, serial: u64, pace: Pace) -> Self {
        Self {
            key,
            serial,
            machine: Cell::default(),
            pace: RefCell::new(pace),
            value: Value::new(),
            error: Shared::default(),
            fetches: Waiting::new(),
            slot: RunSlot::new(),
            is_evicted: Cell::new(false),
            place: RefCell::new(None),
            news: signal(()),
        }
    }

    /// Whether the loader of this key is on the stack.
    pub(super) fn is_in_loader(&self) -> bool {
        self.slot.is_inside() && self.machine.get().is_in_flight()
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

impl<K, T, E> Listed for Entry<K, T, E> {
    fn place(&self) -> &RefCell<Option<Place<Self>>> {
        &self.place
    }
}
