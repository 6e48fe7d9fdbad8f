//! The level of a derived view, as its readers see it. `upkeep.rs` keeps it true.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use super::busy::Busy;
use super::inbox::{Inbox, Notice, REKEYED, REPLACED, UPDATED};
use super::level::{Aspect, Level, List, Version};
use super::root::Root;
use super::slots::{BySlot, Slot, end_of};
use super::tracker::Tracker;
use crate::hooks::shared::KeySignals;
use crate::prelude::*;
use crate::tracking::{Reads, dispose_when_unread, is_tracking};

/// What the signals that a view's closure reads can change about a row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Decides {
    Presence,
    Item,
    Place,
    /// Its closure is untracked.
    Nothing,
}

pub(super) struct Derived {
    decides: Decides,
    pub source: Rc<dyn Level>,
    /// Follows all of the source, unless that has ended: a view may outlive it.
    pub source_reads: Reads,
    /// The source's notices that its upkeep has yet to take.
    pub unread: RefCell<Weak<RefCell<Inbox>>>,
    list: List,
    pub tracker: Tracker,
    /// When each row came, and when it last changed.
    stamps: RefCell<BySlot<[u32; 2]>>,
    followed: KeySignals<Aspect, ReadSignal<u64>>,
    versions: OnceCell<(ReadSignal<Version>, ReadSignal<u64>)>,
    pub busy: Busy,
    /// Once its upkeep has ended, the version of the collection that it is true to.
    pub ended_at: Cell<Option<Version>>,
    /// Owns what is made on demand.
    pub home: Scope,
}

impl Derived {
    pub(super) fn new(source: Rc<dyn Level>, decides: Decides) -> Rc<Self> {
        let source_reads = Reads::of(|| source.follow_all()).1;
        let (home, busy) = (Scope::new(), Busy::default());
        Rc::new(Self {
            decides,
            source,
            source_reads,
            unread: RefCell::default(),
            list: List::default(),
            tracker: Tracker::new(home, busy.clone()),
            stamps: RefCell::default(),
            followed: KeySignals::new(),
            versions: OnceCell::new(),
            busy,
            ended_at: Cell::new(None),
            home,
        })
    }

    /// `version` must bring the level up to date when it is read. Returns the length.
    #[track_caller]
    pub(super) fn start(self: &Rc<Self>, version: ReadSignal<Version>) -> ReadSignal<usize> {
        let (level, order) = (self.clone(), computed(move || version.get().order));
        _ = self.versions.set((version, order));
        // So that a view which nobody reads still lets go of removed rows.
        effect(move || _ = version.get());
        primed(computed(move || {
            order.get();
            level.list.order.borrow().len()
        }))
    }

    fn versions(&self) -> (ReadSignal<Version>, ReadSignal<u64>) {
        *self
            .versions
            .get()
            .expect("a view has started before it is read")
    }

    pub(super) fn post(&self, slots: &[Slot], notice: Notice) {
        self.list.post(slots, notice);
        let (now, mut stamps) = (self.list.version().items as u32, self.stamps.borrow_mut());
        stamps.reserve(end_of(slots.iter().copied()));
        if notice.has(REPLACED | REKEYED) {
            slots.iter().for_each(|&slot| *stamps.at(slot) = [now; 2]);
        } else if notice.has(UPDATED) {
            (slots.iter()).for_each(|&slot| stamps.at(slot)[Aspect::Item as usize] = now);
        }
    }

    pub(super) fn clear(&self) {
        self.list.order.take();
        self.stamps.take();
        self.tracker.clear();
    }

    /// A number that changes when the key does. This follows only what can change that key, so a
    /// write costs the readers of other keys nothing.
    fn stamp(&self, hash: u64, aspect: Aspect) -> u64 {
        self.root().follow_hash(hash, Aspect::Item);
        let causes = || (self.root().slots_of(hash)).for_each(|slot| self.follow_causes(slot));
        (self as &dyn Level).follow_part(&|| self.follow_all(), &causes);
        let (mut count, mut latest) = (0, 0);
        for slot in self.root().slots_of(hash) {
            if self.list.order.borrow().contains(slot) {
                count += 1;
                latest = latest.max(self.stamps.borrow().copy(slot)[aspect as usize]);
            }
        }
        count << 32 | u64::from(latest)
    }
}

/// Gives a computed its first run now. That run could otherwise be what mounts a row, whose setup
/// might read it and find no value.
pub(super) fn primed<T: Clone + 'static>(value: ReadSignal<T>) -> ReadSignal<T> {
    _ = value.peek();
    value
}

impl Level for Derived {
    fn list(&self) -> &List {
        &self.list
    }

    fn root(&self) -> &Root {
        self.source.root()
    }

    fn refresh(&self) {
        if is_tracking() {
            Reads::of(|| self.follow_all());
        } else {
            self.follow_all();
        }
    }

    fn follow_all(&self) {
        self.versions().0.get();
    }

    fn follow_order(&self) {
        self.versions().1.get();
    }

    fn follow_key(self: Rc<Self>, hash: u64, aspect: Aspect) {
        if is_tracking() && !self.home.is_disposed() {
            let stamp = self.followed.get_or(hash, aspect, |ticket| {
                let (level, mut last) = (self.clone(), None);
                let stamp = move || {
                    let _kept = &ticket;
                    match last {
                        // Its readers would wake only to panic.
                        Some(last) if level.source.left_behind().is_some() => last,
                        _ => *last.insert(level.stamp(hash, aspect)),
                    }
                };
                let stamp = self.home.run(|| computed(stamp));
                dispose_when_unread(stamp);
                stamp
            });
            stamp.get();
        }
        self.refresh();
    }

    fn follow_causes(&self, slot: Slot) {
        self.source.follow_causes(slot);
        if self.decides != Decides::Place {
            self.tracker.follow(slot);
        }
    }

    fn item_follows_signals(&self, slot: Slot) -> bool {
        self.decides == Decides::Item && self.tracker.contains(slot)
            || self.source.item_follows_signals(slot)
    }

    fn progress(&self) -> u64 {
        self.tracker.alarms.rings() + self.list.version().items + self.source.progress()
    }

    fn is_catching_up(&self) -> bool {
        self.busy.is_busy() || self.source.is_catching_up()
    }

    fn is_about_to_lose(&self, is_such: &dyn Fn(Slot) -> bool) -> bool {
        let unread = self.unread.borrow().upgrade();
        unread.is_some_and(|it| it.borrow().slots_with(REPLACED).into_iter().any(is_such))
            || self.source.is_about_to_lose(is_such)
    }

    fn left_behind(&self) -> Option<ReadSignal<Version>> {
        match self.ended_at.get() {
            Some(version) if version != self.root().list().version() => {
                self.versions.get().map(|versions| versions.0)
            }
            _ => self.source.left_behind(),
        }
    }
}
