//! Which rows a view has to work out again, because a signal that its closure read has changed.
//!
//! Rows that read the same signals form a group, with one alarm to follow them. So a filter's text
//! costs one alarm in all, and a signal in each row costs a change to it one row.

use std::cell::RefCell;
use std::collections::HashMap;

use super::alarms::{Alarms, Name};
use super::busy::Busy;
use super::slots::{BySlot, Slot};
use crate::hooks::shared::remove_and_shrink;
use crate::prelude::*;
use crate::tracking::Reads;

struct Group {
    reads: Reads,
    slots: Vec<Slot>,
}

pub(super) struct Tracker {
    groups: RefCell<Groups>,
    pub alarms: Alarms,
    home: Scope,
}

#[derive(Default)]
struct Groups {
    by_name: BySlot<Option<Group>>,
    by_reads: HashMap<Reads, Name>,
    /// Most rows join the group that the row before them did.
    latest: Option<Name>,
    spare_names: Vec<Name>,
    /// Each slot's group, and its position there.
    members: BySlot<Option<(Name, u32)>>,
}

impl Tracker {
    pub(super) fn new(home: Scope, busy: Busy) -> Self {
        Self {
            groups: RefCell::default(),
            alarms: Alarms::new(home, busy),
            home,
        }
    }

    /// The slots for which something has changed, which are then forgotten.
    pub(super) fn take_outdated(&self) -> Vec<Slot> {
        let rung = self.alarms.take_rung().into_iter();
        rung.flat_map(|name| self.dissolve(name)).collect()
    }

    #[inline]
    pub(super) fn contains(&self, slot: Slot) -> bool {
        self.groups.borrow().members.copy(slot).is_some()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.borrow().by_reads.is_empty()
    }

    pub(super) fn follow(&self, slot: Slot) {
        let reads = self.groups.borrow().of(slot).map(|it| it.reads.clone());
        reads.inspect(|reads| reads.follow());
    }

    #[inline]
    pub(super) fn set(&self, slot: Slot, reads: Reads) {
        if !reads.is_empty() || self.contains(slot) {
            self.regroup(slot, reads);
        }
    }

    fn regroup(&self, slot: Slot, reads: Reads) {
        let is_same = self.groups.borrow().of(slot).map(|it| it.reads == reads);
        match is_same {
            Some(true) => return,
            Some(false) => self.forget(slot),
            None => {}
        }
        let known = self.groups.borrow().find(&reads);
        let name = match known {
            Some(name) => name,
            None if reads.is_empty() || self.home.is_disposed() => return,
            None => self.add_group(reads),
        };
        let groups = &mut *self.groups.borrow_mut();
        if let Some(group) = groups.by_name.at(name.get()) {
            *groups.members.at(slot) = Some((name, group.slots.len() as u32));
            group.slots.push(slot);
            groups.latest = Some(name);
        }
    }

    pub(super) fn forget_all(&self, slots: &[Slot]) {
        for &slot in slots {
            if self.contains(slot) {
                self.forget(slot);
            }
        }
    }

    pub(super) fn forget(&self, slot: Slot) {
        let mut groups = self.groups.borrow_mut();
        let Groups {
            members, by_name, ..
        } = &mut *groups;
        if let Some((name, position)) = members.take(slot)
            && let Some(Group { slots, .. }) = by_name.at(name.get())
        {
            slots.swap_remove(position as usize);
            if let Some(&moved) = slots.get(position as usize) {
                *members.at(moved) = Some((name, position));
            } else if slots.is_empty() {
                drop(groups);
                self.dissolve(name);
            }
        }
    }

    pub(super) fn clear(&self) {
        self.groups.take();
        self.alarms.clear();
    }

    fn dissolve(&self, name: Name) -> Vec<Slot> {
        let mut groups = self.groups.borrow_mut();
        let Some(group) = groups.by_name.take(name.get()) else {
            return Vec::new();
        };
        remove_and_shrink(&mut groups.by_reads, &group.reads);
        groups.spare_names.push(name);
        (group.slots.iter()).for_each(|&slot| _ = groups.members.take(slot));
        drop(groups);
        self.alarms.remove(name);
        group.slots
    }

    fn add_group(&self, reads: Reads) -> Name {
        let mut groups = self.groups.borrow_mut();
        let fresh = Name::MIN.saturating_add(groups.by_reads.len() as u32);
        let name = groups.spare_names.pop().unwrap_or(fresh);
        groups.by_reads.insert(reads.clone(), name);
        *groups.by_name.at(name.get()) = Some(Group {
            reads: reads.clone(),
            slots: Vec::new(),
        });
        drop(groups);
        self.alarms.add(name, reads);
        name
    }
}

impl Groups {
    fn get(&self, name: Name) -> Option<&Group> {
        self.by_name.get(name.get())?.as_ref()
    }

    fn of(&self, slot: Slot) -> Option<&Group> {
        self.get(self.members.copy(slot)?.0)
    }

    fn find(&self, reads: &Reads) -> Option<Name> {
        let is_it = |name: &Name| self.get(*name).is_some_and(|it| it.reads == *reads);
        (self.latest.filter(is_it)).or_else(|| self.by_reads.get(reads).copied())
    }
}
