//! Which rows a view has to work out again, because a signal that its closure read has changed.
//!
//! Rows that read the same signals form a group, with one effect to follow them. So a filter's text
//! costs one effect in all, and a signal in each row costs a change to it one row.

use std::cell::RefCell;
use std::collections::HashMap;
use std::num::NonZeroU32;
use std::rc::Rc;

use super::slots::{BySlot, Slot};
use crate::hooks::shared::remove_and_shrink;
use crate::prelude::*;
use crate::tracking::Reads;

/// How many groups, and how many other hubs, feed one hub.
const FAN_IN: usize = 16;

type Name = NonZeroU32;

struct Group {
    reads: Reads,
    slots: Vec<Slot>,
    effect: Effect,
}

pub(super) struct Tracker {
    groups: RefCell<Groups>,
    /// The groups whose effects have noticed a change.
    outdated: Rc<RefCell<Vec<Name>>>,
    news: Signal<()>,
    /// A read of this runs each group's effect that is due.
    top: Signal<()>,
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
    /// A tree under `top`. A read looks at all that feeds a signal, so none may be fed by many.
    hubs: Vec<Signal<()>>,
    scope: Option<Scope>,
}

impl Tracker {
    pub(super) fn new(home: Scope) -> Self {
        Self {
            groups: RefCell::default(),
            outdated: Rc::default(),
            news: signal(()),
            top: signal(()),
            home,
        }
    }

    /// The slots for which something has changed, which are then forgotten. The caller follows this.
    pub(super) fn take_outdated(&self) -> Vec<Slot> {
        self.top.get();
        self.news.get();
        let outdated = self.outdated.take().into_iter();
        outdated.flat_map(|name| self.dissolve(name)).collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.borrow().by_reads.is_empty()
    }

    pub(super) fn follow(&self, slot: Slot) {
        let reads = self.groups.borrow().of(slot).map(|it| it.reads.clone());
        reads.inspect(|reads| reads.follow());
    }

    pub(super) fn set(&self, slot: Slot, reads: Reads) {
        if self
            .groups
            .borrow()
            .of(slot)
            .is_some_and(|it| it.reads == reads)
        {
            return;
        }
        self.forget(slot);
        if reads.is_empty() || self.home.is_disposed() {
            return;
        }
        let known = self.groups.borrow().find(&reads);
        let name = known.unwrap_or_else(|| self.add_group(reads));
        let groups = &mut *self.groups.borrow_mut();
        if let Some(group) = groups.by_name.at(name.get()) {
            *groups.members.at(slot) = Some((name, group.slots.len() as u32));
            group.slots.push(slot);
            groups.latest = Some(name);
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
        self.groups.take().scope.inspect(|scope| scope.dispose());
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
        group.effect.stop();
        group.slots
    }

    fn add_group(&self, reads: Reads) -> Name {
        let mut groups = self.groups.borrow_mut();
        let fresh = Name::MIN.saturating_add(groups.by_reads.len() as u32);
        let name = groups.spare_names.pop().unwrap_or(fresh);
        let scope = *(groups.scope).get_or_insert_with(|| self.home.run(Scope::new));
        drop(groups);

        let (mut unfollowed, outdated, news) =
            (Some(reads.clone()), self.outdated.clone(), self.news);
        let follow = move || match unfollowed.take() {
            Some(reads) => reads.follow(),
            None => {
                outdated.borrow_mut().push(name);
                news.update(|()| ());
            }
        };
        let effect = scope.run(|| effect(follow).feeds(self.hub(name.get() as usize / FAN_IN)));
        let mut groups = self.groups.borrow_mut();
        groups.by_reads.insert(reads.clone(), name);
        let slots = Vec::new();
        *groups.by_name.at(name.get()) = Some(Group {
            reads,
            slots,
            effect,
        });
        name
    }

    /// Hub 0 is the top. Any other is made on first use, after all those before it.
    fn hub(&self, number: usize) -> Signal<()> {
        let Some(at) = number.checked_sub(1) else {
            return self.top;
        };
        if let Some(&hub) = self.groups.borrow().hubs.get(at) {
            return hub;
        }
        let hub = signal(());
        effect(move || hub.get()).feeds(self.hub(at / FAN_IN));
        self.groups.borrow_mut().hubs.push(hub);
        hub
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
