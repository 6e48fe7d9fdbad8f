//! Follows many sets of reads, and tells which of them have changed, at a cost of those alone.
//!
//! An *alarm* is a computed that follows one set, and rings by running again. A check of a computed
//! looks at all that it read, so the alarms hang in a tree of *hubs*, which read a few each. None of
//! this is an effect: nothing runs until the view asks, and all of it lasts for a last reader.

use std::cell::{Cell, RefCell};
use std::num::NonZeroU32;
use std::rc::Rc;

use super::busy::Busy;
use super::slots::BySlot;
use crate::prelude::*;
use crate::tracking::{Reads, dispose_when_unread};

/// How many alarms, and how many other hubs, one hub reads.
const FAN_IN: u32 = 16;

pub(super) type Name = NonZeroU32;

pub(super) struct Alarms {
    tree: Rc<Tree>,
    /// Owns the alarms, and the hubs but for the top one.
    scope: Cell<Option<Scope>>,
    home: Scope,
}

#[derive(Default)]
struct Tree {
    alarms: RefCell<BySlot<Option<ReadSignal<bool>>>>,
    /// The first is the top. Hub `n` reads the `n`th sixteen of the alarms, and of the other hubs.
    hubs: RefCell<Vec<Hub>>,
    /// The alarms that have rung since the view last asked.
    rung: RefCell<Vec<Name>>,
    /// How many have ever rung. It is each hub's value, so a ring changes all the hubs above it.
    rings: Cell<u64>,
    busy: Busy,
}

#[derive(Clone, Copy)]
struct Hub {
    rings: ReadSignal<u64>,
    /// Written when it has others to read. It reads this first, and so never checks one that has gone.
    members: Signal<()>,
}

impl Alarms {
    pub(super) fn new(home: Scope, busy: Busy) -> Self {
        let tree = Rc::new(Tree {
            busy,
            ..Tree::default()
        });
        tree.add_hub();
        let scope = Cell::new(None);
        Self { tree, scope, home }
    }

    /// Subscribes the caller to the next ring. [`take_rung`](Self::take_rung) has any up to now.
    pub(super) fn follow(&self) {
        self.tree.hub(0).inspect(|top| _ = top.rings.get());
    }

    /// Checks the alarms that may have to ring, and gives those that have rung.
    pub(super) fn take_rung(&self) -> Vec<Name> {
        self.tree.hub(0).inspect(|top| _ = top.rings.peek());
        self.tree.rung.take()
    }

    pub(super) fn has_rung(&self) -> bool {
        !self.tree.rung.borrow().is_empty()
    }

    pub(super) fn rings(&self) -> u64 {
        self.tree.rings.get()
    }

    /// Names are to be used from 1 up, with no gaps.
    pub(super) fn add(&self, name: Name, reads: Reads) {
        let (tree, mut unfollowed) = (self.tree.clone(), Some(reads));
        let has_rung = move || match unfollowed.take() {
            Some(reads) => {
                reads.follow();
                false
            }
            None => {
                tree.rung.borrow_mut().push(name);
                tree.rings.set(tree.rings.get() + 1);
                true
            }
        };
        let scope = (self.scope.get()).unwrap_or_else(|| self.home.run(Scope::new));
        self.scope.set(Some(scope));
        let (alarm, number) = (scope.run(|| computed(has_rung)), name.get() / FAN_IN);
        if self.tree.hub(number).is_none() {
            scope.run(|| self.tree.add_hub());
            self.tree.regroup((number - 1) / FAN_IN);
        }
        *self.tree.alarms.borrow_mut().at(name.get()) = Some(alarm);
        self.tree.regroup(number);
        _ = alarm.peek();
    }

    pub(super) fn remove(&self, name: Name) {
        let alarm = self.tree.alarms.borrow_mut().take(name.get());
        self.tree.regroup(name.get() / FAN_IN);
        alarm.into_iter().for_each(dispose_when_unread);
    }

    pub(super) fn clear(&self) {
        if let Some(scope) = self.scope.take() {
            self.tree.alarms.take();
            self.tree.rung.take();
            self.tree.hubs.replace_with(|hubs| hubs[..1].to_vec());
            self.tree.regroup(0);
            scope.dispose();
        }
    }
}

impl Tree {
    fn hub(&self, number: u32) -> Option<Hub> {
        self.hubs.borrow().get(number as usize).copied()
    }

    fn regroup(&self, number: u32) {
        self.hub(number).inspect(|hub| hub.members.update(|()| ()));
    }

    fn add_hub(self: &Rc<Self>) {
        let (tree, members) = (self.clone(), signal(()));
        let first = self.hubs.borrow().len() as u32 * FAN_IN;
        let rings = computed(move || {
            members.get();
            tree.busy.during(|| tree.read_from(first));
            tree.rings.get()
        });
        // A hub that is read in the middle of its run must have a value to give.
        _ = rings.peek();
        self.hubs.borrow_mut().push(Hub { rings, members });
    }

    /// A read may run users' code, which may change the tree, so nothing stays borrowed.
    fn read_from(&self, first: u32) {
        for name in first..first + FAN_IN {
            let alarm = self.alarms.borrow().copy(name);
            alarm.map(ReadSignal::get);
        }
        for number in first + 1..=first + FAN_IN {
            let Some(hub) = self.hub(number) else { break };
            hub.rings.get();
        }
    }
}
