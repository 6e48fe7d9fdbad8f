//! A sequence of slots, in which a slot's index and an index's slot are both quick to find.
//!
//! The slots are in short runs, whose lengths are summed in a Fenwick tree. Splitting or joining a
//! run costs a step for each later run, but takes a hundred changes to come about.

use std::cmp::Ordering;
use std::num::NonZeroU32;

use super::slots::{BySlot, Slot, end_of};

const LONGEST_RUN: usize = 256;

#[derive(Default)]
pub(super) struct Order {
    /// None is empty.
    runs: Vec<Run>,
    /// Entry `i` is the length of the runs from `i & (i + 1)` to `i`.
    sums: Vec<u32>,
    /// A run keeps its name as it moves, so its slots need not be told.
    run_of: BySlot<Option<Name>>,
    position_of: BySlot<u32>,
    spare_names: Vec<Name>,
    len: usize,
}

type Name = NonZeroU32;

struct Run {
    name: Name,
    slots: Vec<Slot>,
}

/// A run's position and an offset in it: where a slot is, or would go.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(usize, usize);

impl Order {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn contains(&self, slot: Slot) -> bool {
        self.run_of.copy(slot).is_some()
    }

    /// Whether going through the whole order beats finding this many slots one by one.
    pub(super) fn is_many(&self, count: usize) -> bool {
        count > 32 + self.len / 16
    }

    fn run_with(&self, slot: Slot) -> usize {
        let name = self.run_of.copy(slot).expect("the slot is in the order");
        self.position_of.copy(name.get()) as usize
    }

    fn place_of(&self, slot: Slot) -> Place {
        let run = self.run_with(slot);
        // `contains` looks at many slots at a time, and `position` at one.
        let slots = &self.runs[run].slots;
        let chunk = slots.chunks(32).position(|chunk| chunk.contains(&slot));
        let start = 32 * chunk.expect("a slot is in its run");
        Place(
            run,
            start + slots[start..].iter().take_while(|it| **it != slot).count(),
        )
    }

    pub(super) fn index_of(&self, slot: Slot) -> usize {
        let Place(mut run, mut index) = self.place_of(slot);
        while run > 0 {
            index += self.sums[run - 1] as usize;
            run &= run - 1;
        }
        index
    }

    pub(super) fn compare(&self, a: Slot, b: Slot) -> Ordering {
        let by_run = self.run_with(a).cmp(&self.run_with(b));
        by_run.then_with(|| self.place_of(a).cmp(&self.place_of(b)))
    }

    /// An index past the end is the end.
    #[inline]
    pub(super) fn place_at(&self, mut index: usize) -> Place {
        if index >= self.len {
            let last = self.runs.last().map_or(0, |run| run.slots.len());
            return Place(self.runs.len().saturating_sub(1), last);
        }
        let mut run = 0;
        for step in (0..=self.runs.len().ilog2()).rev().map(|bit| 1 << bit) {
            if let Some(&sum) = self.sums.get(run + step - 1)
                && sum as usize <= index
            {
                (run, index) = (run + step, index - sum as usize);
            }
        }
        Place(run, index)
    }

    /// With no slot, the start.
    pub(super) fn place_after(&self, slot: Option<Slot>) -> Place {
        slot.map_or(Place(0, 0), |slot| {
            let Place(run, offset) = self.place_of(slot);
            Place(run, offset + 1)
        })
    }

    /// The place after all slots for which `is_before` holds, which must be the first ones.
    pub(super) fn search(&self, mut is_before: impl FnMut(Slot) -> bool) -> Place {
        match self.runs.partition_point(|run| is_before(run.slots[0])) {
            0 => Place(0, 0),
            next => {
                let rest = &self.runs[next - 1].slots[1..];
                Place(next - 1, 1 + rest.partition_point(|&it| is_before(it)))
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Slot> {
        self.runs.iter().flat_map(|run| &run.slots).copied()
    }

    pub(super) fn to_vec(&self) -> Vec<Slot> {
        let mut slots = Vec::with_capacity(self.len);
        self.runs.iter().for_each(|run| slots.extend(&run.slots));
        slots
    }

    /// Whether it is just these slots, in this order.
    pub(super) fn is(&self, slots: &[Slot]) -> bool {
        let rest = (self.runs.iter()).try_fold(slots, |rest, run| rest.strip_prefix(&*run.slots));
        rest.is_some_and(<[Slot]>::is_empty)
    }

    pub(super) fn iter_from(&self, Place(run, offset): Place) -> impl Iterator<Item = Slot> {
        let first = self
            .runs
            .get(run)
            .map_or(&[][..], |run| &run.slots[offset..]);
        let rest = self.runs.iter().skip(run + 1).flat_map(|run| &run.slots);
        first.iter().chain(rest).copied()
    }

    /// The slots before this one, nearest first.
    pub(super) fn before(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let Place(run, offset) = self.place_of(slot);
        let earlier = self.runs[..run].iter().flat_map(|run| &run.slots);
        earlier
            .chain(&self.runs[run].slots[..offset])
            .rev()
            .copied()
    }

    pub(super) fn previous(&self, slot: Slot) -> Option<Slot> {
        self.before(slot).next()
    }

    pub(super) fn next(&self, slot: Slot) -> Option<Slot> {
        self.iter_from(self.place_after(Some(slot))).next()
    }

    /// Puts things that are about this order's slots in that order.
    pub(super) fn sort<T: Copy>(&self, things: &mut Vec<(Slot, T)>) {
        if self.is_many(things.len()) {
            let mut by_slot = BySlot::default();
            by_slot.reserve(end_of(things.iter().map(|thing| thing.0)));
            for (slot, thing) in things.drain(..) {
                *by_slot.at(slot) = Some(thing);
            }
            let thing = |slot| Some((slot, by_slot.copy(slot)?));
            self.iter().filter_map(thing).for_each(|it| things.push(it));
        } else {
            things.sort_by_cached_key(|thing| self.place_of(thing.0));
        }
    }

    pub(super) fn insert(&mut self, Place(run, offset): Place, slot: Slot) {
        self.len += 1;
        let Some(Run { name, slots }) = self.runs.get_mut(run) else {
            return self.add_run(run, vec![slot]);
        };
        if slots.len() < LONGEST_RUN {
            slots.insert(offset, slot);
            *self.run_of.at(slot) = Some(*name);
            return self.count(run, 1);
        }
        // A list that only grows at its end leaves its runs full.
        let is_end = offset == LONGEST_RUN && run + 1 == self.sums.len();
        let half = if is_end { LONGEST_RUN } else { LONGEST_RUN / 2 };
        let mut rest = slots.split_off(half);
        if offset < half {
            slots.insert(offset, slot);
            *self.run_of.at(slot) = Some(*name);
        } else {
            rest.insert(offset - half, slot);
        }
        self.add_run(run + 1, rest);
    }

    pub(super) fn remove(&mut self, slot: Slot) {
        let Place(run, offset) = self.place_of(slot);
        self.len -= 1;
        self.run_of.take(slot);
        self.runs[run].slots.remove(offset);
        let len = self.runs[run].slots.len();
        let is_joinable = |other: &usize| {
            (self.runs.get(*other)).is_some_and(|it| it.slots.len() + len <= LONGEST_RUN / 2)
        };
        if len == 0 {
            self.spare_names.push(self.runs.remove(run).name);
            self.recount(run);
        } else if let Some(other) = [run.wrapping_sub(1), run + 1].into_iter().find(is_joinable) {
            let (first, second) = (run.min(other), self.runs.remove(run.max(other)));
            for &slot in &second.slots {
                *self.run_of.at(slot) = Some(self.runs[first].name);
            }
            self.runs[first].slots.extend(second.slots);
            self.spare_names.push(second.name);
            self.recount(first);
        } else {
            self.count(run, -1);
        }
    }

    pub(super) fn remove_all(&mut self, slots: &[Slot]) {
        if slots.len() == self.len && self.is_many(slots.len()) {
            *self = Self::default();
        } else if self.is_many(slots.len()) {
            slots.iter().for_each(|&slot| _ = self.run_of.take(slot));
            let kept: Vec<Slot> = self.iter().filter(|&slot| self.contains(slot)).collect();
            *self = Self::of(&kept);
        } else {
            slots.iter().for_each(|&slot| self.remove(slot));
        }
    }

    pub(super) fn of(slots: &[Slot]) -> Self {
        let mut order = Self::default();
        order.run_of.reserve(end_of(slots.iter().copied()));
        for run in slots.chunks(LONGEST_RUN * 3 / 4) {
            order.add_run(order.runs.len(), run.to_vec());
        }
        order.len = slots.len();
        order
    }

    /// The fewest of its slots that have to move, for those it shares with `new` to be in that order.
    pub(super) fn displaced_by(&self, new: &[Slot]) -> Vec<Slot> {
        let mut old_index = BySlot::<u32>::default();
        (self.iter().zip(0..)).for_each(|(slot, index)| *old_index.at(slot) = index);
        // The last slot of the best rising sequence of each length, and what comes before each slot.
        let (mut ends, mut links) = (Vec::<Slot>::new(), BySlot::default());
        for &slot in new.iter().filter(|&&slot| self.contains(slot)) {
            let is_lower = |end: &Slot| old_index.copy(*end) < old_index.copy(slot);
            let length = match ends.last() {
                Some(last) if !is_lower(last) => ends.partition_point(is_lower),
                _ => ends.len(),
            };
            *links.at(slot) = length.checked_sub(1).map(|shorter| ends[shorter]);
            match ends.get_mut(length) {
                Some(end) => *end = slot,
                None => ends.push(slot),
            }
        }
        let mut stays = BySlot::default();
        for slot in std::iter::successors(ends.last().copied(), |&slot| links.copy(slot)) {
            *stays.at(slot) = true;
        }
        let moves = |slot: &Slot| self.contains(*slot) && !stays.copy(*slot);
        new.iter().copied().filter(moves).collect()
    }

    fn add_run(&mut self, position: usize, slots: Vec<Slot>) {
        let fresh = Name::MIN.saturating_add(self.runs.len() as u32);
        let name = self.spare_names.pop().unwrap_or(fresh);
        for &slot in &slots {
            *self.run_of.at(slot) = Some(name);
        }
        self.runs.insert(position, Run { name, slots });
        self.recount(position.saturating_sub(1));
    }

    fn count(&mut self, mut run: usize, change: i32) {
        while let Some(sum) = self.sums.get_mut(run) {
            *sum = sum.wrapping_add_signed(change);
            run |= run + 1;
        }
    }

    /// Catches up with runs that have come, gone or changed, from this position on.
    fn recount(&mut self, from: usize) {
        self.sums.truncate(from);
        for (at, run) in self.runs.iter().enumerate().skip(from) {
            *self.position_of.at(run.name.get()) = at as u32;
            let parts = (0..at.trailing_ones()).map(|bit| self.sums[at - (1 << bit)]);
            self.sums.push(run.slots.len() as u32 + parts.sum::<u32>());
        }
    }
}
