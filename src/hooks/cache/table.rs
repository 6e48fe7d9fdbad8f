//! A cache's entries: finding them, doing what their machines decide, and letting them go.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;
use std::time::Duration;

use super::entry::{Entry, EntryRef};
use super::failures::Failures;
use super::followers::Followers;
use super::idle::Idle;
use super::machine::{Leeway, LoadId, Machine};
use super::options::Policy;
use crate::hooks::shared::{Ask, Backoff, Timer, shrink};
use crate::prelude::*;

type Entries<K, T, E> = HashMap<K, Rc<Entry<K, T, E>>>;

/// Starts the task of a load, in the entry's slot.
pub(super) type Launch<K, T, E> = Box<dyn Fn(&Rc<Table<K, T, E>>, &EntryRef<K, T, E>, LoadId)>;

/// Every entry is in use, or else has a value and is in `idle`.
pub(super) struct Table<K, T, E> {
    launch: Launch<K, T, E>,
    backoff: Backoff,
    pub(super) home: Scope,
    policy: Policy,
    entries: RefCell<Entries<K, T, E>>,
    serials: Cell<u64>,
    idle: Idle<Entry<K, T, E>>,
    failures: RefCell<Failures>,
    followers: Followers,
    /// Set for no later than the oldest idle entry's end. A hit leaves it be.
    sweeper: Timer,
    is_sweep_due: Cell<bool>,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    pub(super) fn new(launch: Launch<K, T, E>, backoff: Backoff, policy: Policy) -> Rc<Self> {
        let home = Scope::new();
        Rc::new(Self {
            launch,
            backoff,
            home,
            policy,
            entries: RefCell::default(),
            serials: Cell::new(0),
            idle: Idle::new(),
            failures: RefCell::default(),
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
        self.find(key)?.value.shown()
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
        let pace = self.failures.borrow_mut().pace_of(key);
        let (entry, key) = (
            Rc::new(Entry::new(key.clone(), self.serial(), pace)),
            key.clone(),
        );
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
        entry: &EntryRef<K, T, E>,
        event: impl FnOnce(&mut Machine),
    ) {
        self.ask(entry, Ask::Again, event);
    }

    /// As `tell`. If the event starts a load, `ask` is why.
    pub(super) fn ask(
        self: &Rc<Self>,
        entry: &EntryRef<K, T, E>,
        ask: Ask,
        event: impl FnOnce(&mut Machine),
    ) {
        let before = entry.machine.get();
        let mut after = before;
        after.count_fetches(entry.fetches.len());
        event(&mut after);
        if after.load().is_some() && after.load() != before.load() && !after.is_polling() {
            self.pace(entry, ask, &before, &mut after);
        }
        entry.machine.set(after);
        self.follow_machine(entry, &before, &after);
    }

    /// Holds a new load back, if a loop may have asked for it.
    fn pace(&self, entry: &Entry<K, T, E>, ask: Ask, before: &Machine, after: &mut Machine) {
        let mut pace = entry.pace.borrow_mut();
        pace.ask(ask, self.backoff);
        if pace.hold().is_none() {
            return;
        }
        after.withdraw();
        if ask != Ask::Reader || before.visible_load().is_some() {
            return;
        }
        if entry.error.get().is_some() {
            after.hide();
        } else if !pace.is_failing() && !after.is_invalid() {
            // The value has only just come. To load it later would keep the loop going.
            after.stop();
        }
    }

    fn follow_machine(
        self: &Rc<Self>,
        entry: &EntryRef<K, T, E>,
        before: &Machine,
        after: &Machine,
    ) {
        if entry.is_evicted.get() {
            return;
        }
        let mut _old_error = None;
        let has_new_face = before.visible_load() != after.visible_load();
        if has_new_face && after.clears_error() {
            _old_error = entry.error.replace(None);
        }
        if has_new_face || before.load() != after.load() || before.is_busy() != after.is_busy() {
            entry.announce();
        }
        if after.is_in_use() {
            self.idle.remove(entry);
        } else if entry.value.is_some() {
            self.idle.add(entry);
        } else {
            self.evict(entry);
        }
        // Last, because a load's cleanups may use the cache.
        match after.load() {
            load if load == before.load() => {}
            Some(id) => (self.launch)(self, entry, id),
            None => entry.slot.cancel(),
        }
    }

    pub(super) fn load_unless_fresh(
        self: &Rc<Self>,
        entry: &EntryRef<K, T, E>,
        ask: Ask,
        leeway: Leeway,
    ) {
        let is_stale = !self.is_fresh(entry);
        let is_held = is_stale && entry.pace.borrow().hold().is_some();
        self.ask(entry, ask, |machine| {
            if is_stale {
                machine.ask(leeway, is_held && !machine.is_in_flight());
            }
        });
    }

    pub(super) fn invalidate(self: &Rc<Self>, entry: &EntryRef<K, T, E>) {
        Self::note_outdating(entry);
        self.tell(entry, |machine| machine.invalidate(now()));
    }

    pub(super) fn forget(self: &Rc<Self>, entry: &EntryRef<K, T, E>) {
        Self::note_outdating(entry);
        let _old = (
            self.change(entry, || entry.value.clear()),
            entry.error.replace(None),
        );
        entry.fetches.note_clear();
        self.tell(entry, Machine::clear);
    }

    fn note_outdating(entry: &Entry<K, T, E>) {
        let mut pace = entry.pace.borrow_mut();
        // A loader that drops its own load, as one does that signs out on a 401, has failed.
        if entry.is_in_loader() {
            pace.fail(Duration::ZERO);
        }
        pace.promise();
    }

    /// The entry of a key that is to be invalidated or forgotten.
    pub(super) fn find_to_outdate<Q: Eq + Hash + ?Sized>(
        &self,
        key: &Q,
    ) -> Option<EntryRef<K, T, E>>
    where
        K: Borrow<Q>,
    {
        self.failures.borrow_mut().promise(key);
        self.find(key)
    }

    /// The same for many keys. Those that have gone cannot be tested, and are taken to pass.
    pub(super) fn select_to_outdate(
        &self,
        mut test: impl FnMut(&K) -> bool,
    ) -> Vec<EntryRef<K, T, E>> {
        self.failures.borrow_mut().promise_all();
        self.select(|entry| test(&entry.key))
    }

    pub(super) fn set(self: &Rc<Self>, key: &K, value: T) {
        let (entry, value) = (self.touch(key), Rc::new(value));
        if entry.is_in_loader() {
            // Every load would do the same, so a fetch that waited for the next would never end.
            return self.land(&entry, Ok(value));
        }
        let _old = self.fill(&entry, value);
        if entry.machine.get().is_starving() {
            self.feed_fetches(&entry);
        }
        self.tell(&entry, |machine| machine.set(now()));
    }

    /// Ends the entry's load with this outcome.
    pub(super) fn land(self: &Rc<Self>, entry: &EntryRef<K, T, E>, outcome: Result<Rc<T>, Rc<E>>) {
        let machine = entry.machine.get();
        (entry.fetches).answer_from(machine.outdated_load(), &Some(outcome.clone()));
        let came_at = outcome.is_ok().then(now);
        let (mut _filled, mut _underlaid, mut _error) = (None, None, None);
        match outcome {
            // It may have been asked for before the changes that were committed meanwhile.
            Ok(value) if machine.outdated_load().is_some() => {
                _underlaid = Some(self.change(entry, || entry.value.underlay(value)));
                _error = entry.error.replace(None);
            }
            Ok(value) => _filled = Some(self.fill(entry, value)),
            Err(error) => _error = entry.error.replace(Some(error)),
        }
        match came_at {
            Some(_) => entry.pace.borrow_mut().succeed(),
            None => entry.pace.borrow_mut().fail(Duration::ZERO),
        }
        self.tell(entry, |machine| machine.land(came_at));
    }

    /// Gives the fetches of a starving key the value that it has, since no load gets to finish.
    pub(super) fn feed_fetches(&self, entry: &Entry<K, T, E>) {
        if entry.fetches.len() > 0
            && let Some(value) = entry.value.without_open_drafts()
        {
            entry.fetches.answer_all(&Some(Ok(value)));
        }
    }

    /// Stores a value in the place of the loaded one, the error and the committed changes. Gives
    /// those, for the caller to drop once all is in order.
    pub(super) fn fill(&self, entry: &Entry<K, T, E>, value: Rc<T>) -> impl Sized + use<K, T, E> {
        (
            self.change(entry, || entry.value.replace(value)),
            entry.error.replace(None),
        )
    }

    /// Makes a change to the entry's value, and wakes those who show it.
    pub(super) fn change<R>(&self, entry: &Entry<K, T, E>, change: impl FnOnce() -> R) -> R {
        let had_value = entry.value.is_some();
        let result = change();
        entry.announce();
        if had_value || entry.value.is_some() {
            self.followers.wake(&entry.key);
        }
        result
    }

    fn evict(&self, entry: &Entry<K, T, E>) {
        self.idle.remove(entry);
        entry.retire();
        self.failures
            .borrow_mut()
            .keep(&entry.key, *entry.pace.borrow());
        let mut entries = self.entries.borrow_mut();
        let _removed = entries.remove_entry(&entry.key);
        shrink(&mut entries);
        let is_empty = entries.is_empty();
        drop(entries);
        if is_empty && self.is_sweep_due.replace(false) {
            self.sweeper.cancel();
        }
        if entry.value.is_some() {
            self.followers.wake(&entry.key);
        }
    }

    /// Keeps to the capacity, and sees that a sweep is to come.
    fn trim(self: &Rc<Self>) {
        self.failures.borrow_mut().sweep(self.backoff.first);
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
