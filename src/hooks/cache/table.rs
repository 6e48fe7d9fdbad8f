//! A cache's entries: finding them, doing what their machines decide, and letting them go.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use super::entry::{Entry, is_identical};
use super::followers::Followers;
use super::idle::Idle;
use super::load::Loader;
use super::machine::{Leeway, Machine};
use super::options::Policy;
use crate::hooks::shared::{Timer, shrink};
use crate::prelude::*;

type Entries<K, T, E> = HashMap<K, Rc<Entry<K, T, E>>>;

/// Every entry is in use, or else has a value and is in `idle`.
pub(super) struct Table<K, T, E> {
    pub(super) loader: Loader<K, T, E>,
    pub(super) home: Scope,
    policy: Policy,
    entries: RefCell<Entries<K, T, E>>,
    serials: Cell<u64>,
    idle: Idle<K, T, E>,
    followers: Followers,
    /// Set for no later than the oldest idle entry's end. A hit leaves it be.
    sweeper: Timer,
    is_sweep_due: Cell<bool>,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    pub(super) fn new(loader: Loader<K, T, E>, policy: Policy) -> Rc<Self> {
        let home = Scope::new();
        Rc::new(Self {
            loader,
            home,
            policy,
            entries: RefCell::default(),
            serials: Cell::new(0),
            idle: Idle::new(),
            followers: Followers::new(),
            sweeper: home.run(Timer::new),
            is_sweep_due: Cell::new(false),
        })
    }

    /// Every change goes through here. `None` once the cache has ended.
    pub(super) fn write<R>(self: &Rc<Self>, change: impl FnOnce(&Rc<Self>) -> R) -> Option<R> {
        let write = || {
            let result = change(self);
            self.trim();
            result
        };
        (!self.home.is_disposed()).then(|| batch(|| untrack(|| self.home.run(write))))
    }

    pub(super) fn read<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<Rc<T>>
    where
        K: Borrow<Q>,
    {
        self.followers.follow(key, self.home);
        self.find(key)?.shown.get()
    }

    pub(super) fn find<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<Rc<Entry<K, T, E>>>
    where
        K: Borrow<Q>,
    {
        self.entries.borrow().get(key).cloned()
    }

    /// Finds or makes an entry, and counts that as a use. The caller goes on to `tell` it something.
    pub(super) fn touch(&self, key: &K) -> Rc<Entry<K, T, E>> {
        if let Some(entry) = self.find(key) {
            self.idle.remove(&entry);
            return entry;
        }
        let (entry, key) = (Rc::new(Entry::new(key.clone(), self.serial())), key.clone());
        self.entries.borrow_mut().insert(key, entry.clone());
        entry
    }

    pub(super) fn serial(&self) -> u64 {
        self.serials.replace(self.serials.get() + 1)
    }

    pub(super) fn select(
        &self,
        mut test: impl FnMut(&Entry<K, T, E>) -> bool,
    ) -> Vec<Rc<Entry<K, T, E>>> {
        let mut entries = Vec::from_iter(self.entries.borrow().values().cloned());
        entries.retain(|entry| test(entry));
        entries.sort_by_cached_key(|entry| entry.serial);
        entries
    }

    pub(super) fn is_fresh(&self, entry: &Entry<K, T, E>) -> bool {
        entry.machine.get().is_fresh(now(), self.policy.fresh_for)
    }

    /// Gives an event to the entry's machine, and makes the rest agree with the result.
    pub(super) fn tell(
        self: &Rc<Self>,
        entry: &Rc<Entry<K, T, E>>,
        event: impl FnOnce(&mut Machine),
    ) {
        let before = entry.machine.get();
        let mut after = before;
        event(&mut after);
        entry.machine.set(after);
        self.follow_machine(entry, &before, &after);
    }

    fn follow_machine(
        self: &Rc<Self>,
        entry: &Rc<Entry<K, T, E>>,
        before: &Machine,
        after: &Machine,
    ) {
        if entry.is_evicted.get() {
            return;
        }
        let (mut old_load, mut _old_error) = (None, None);
        if before.load() != after.load() {
            old_load = (entry.load).replace(after.load().map(|id| self.launch(entry, id)));
            if after.load().is_some() && !after.is_polling() {
                _old_error = entry.error.replace(None);
            }
        }
        if before.load() != after.load() || before.is_resting() != after.is_resting() {
            entry.announce();
        }
        if after.is_in_use() {
            self.idle.remove(entry);
        } else if entry.loaded.get().is_some() {
            self.idle.add(entry);
        } else {
            self.evict(entry);
        }
        // Last, because a load's cleanups may use the cache.
        old_load.inspect(|scope| scope.dispose());
    }

    /// Loads the key, unless it is fresh.
    pub(super) fn ask(self: &Rc<Self>, entry: &Rc<Entry<K, T, E>>, leeway: Leeway) {
        let is_stale = !self.is_fresh(entry);
        self.tell(entry, |machine| {
            if is_stale {
                machine.ask(leeway);
            }
        });
    }

    /// Stores and shows a value, and then tells `event`.
    pub(super) fn fill(
        self: &Rc<Self>,
        entry: &Rc<Entry<K, T, E>>,
        value: Rc<T>,
        event: impl FnOnce(&mut Machine),
    ) {
        let _old = entry.supersede(value);
        self.redraw(entry);
        self.tell(entry, event);
    }

    pub(super) fn set(self: &Rc<Self>, key: &K, value: T) {
        let (entry, value) = (self.touch(key), Rc::new(value));
        if entry.is_in_loader.get() && entry.machine.get().load().is_some() {
            // Every load would do the same, so a fetch that waited for the next would never end.
            self.land(&entry, Ok(value));
        } else {
            self.fill(&entry, value, |machine| machine.set(now()));
        }
    }

    pub(super) fn forget(self: &Rc<Self>, entry: &Rc<Entry<K, T, E>>) {
        let _old = (
            entry.loaded.replace(None),
            entry.shown.get(),
            entry.error.replace(None),
            entry.changes.take(),
        );
        self.redraw(entry);
        self.tell(entry, Machine::clear);
    }

    pub(super) fn show(&self, entry: &Entry<K, T, E>, value: Option<Rc<T>>) {
        let old = entry.shown.replace(value);
        entry.announce();
        if !is_identical(&old, &entry.shown.get()) {
            self.followers.wake(&entry.key);
        }
    }

    fn evict(&self, entry: &Entry<K, T, E>) {
        self.idle.remove(entry);
        entry.retire();
        let mut entries = self.entries.borrow_mut();
        let _removed = entries.remove_entry(&entry.key);
        shrink(&mut entries);
        let is_empty = entries.is_empty();
        drop(entries);
        if is_empty && self.is_sweep_due.replace(false) {
            self.sweeper.cancel();
        }
        if entry.shown.get().is_some() {
            self.followers.wake(&entry.key);
        }
    }

    /// Keeps to the capacity, and sees that a sweep is to come.
    fn trim(self: &Rc<Self>) {
        while self.entries.borrow().len() > self.policy.capacity
            && let Some((entry, _)) = self.idle.oldest()
        {
            self.evict(&entry);
        }
        if !self.is_sweep_due.get()
            && let Some((_, since)) = self.idle.oldest()
            && let Some(end) = since.checked_add(self.policy.keep_for)
        {
            self.is_sweep_due.set(true);
            let (table, wait) = (self.clone(), end.saturating_duration_since(now()));
            (self.sweeper).start(wait, move || _ = table.write(|table| table.sweep()));
        }
    }

    fn sweep(&self) {
        self.is_sweep_due.set(false);
        let now = now();
        while let Some((entry, since)) = self.idle.oldest()
            && now.saturating_duration_since(since) >= self.policy.keep_for
        {
            self.evict(&entry);
        }
    }
}
