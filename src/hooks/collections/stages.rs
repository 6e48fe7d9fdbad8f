//! What filtering, sorting and mapping do with one row.

use std::cmp::Ordering;
use std::rc::Rc;

use super::inbox::{MOVED, NOTHING, Notice, UPDATED};
use super::slots::{BySlot, Items, Slot};
use super::upkeep::{Sort, Stage};

pub(super) struct Filter<T, F>(pub Rc<Items<T>>, pub F);

impl<T, F: Fn(&T) -> bool> Stage for Filter<T, F> {
    fn sort(&self) -> Sort {
        Sort::Plain
    }

    fn evaluate(&mut self, slot: Slot, notice: Notice) -> Option<Notice> {
        self.0.with(slot, &self.1)?.then_some(notice & UPDATED)
    }
}

pub(super) struct Map<T, U, F> {
    pub source: Rc<Items<T>>,
    pub results: Rc<Items<U>>,
    pub f: F,
}

impl<T, U, F: Fn(&T) -> U> Stage for Map<T, U, F> {
    fn sort(&self) -> Sort {
        Sort::Plain
    }

    fn evaluate(&mut self, slot: Slot, _: Notice) -> Option<Notice> {
        let result = self.source.with(slot, &self.f)?;
        let _old = self.results.write().at(slot).replace(result);
        Some(UPDATED)
    }

    fn evict(&mut self, slots: &[Slot]) {
        drop(self.results.take_all(slots));
    }

    fn reserve(&mut self, end: usize) {
        self.results.reserve(end);
    }

    fn clear(&mut self) {
        self.results.clear();
    }
}

pub(super) struct ByKey<T, S, F> {
    pub source: Rc<Items<T>>,
    pub keys: BySlot<Option<S>>,
    pub f: F,
}

impl<T, S: Ord, F: Fn(&T) -> S> Stage for ByKey<T, S, F> {
    fn sort(&self) -> Sort {
        Sort::ByKey
    }

    fn evaluate(&mut self, slot: Slot, notice: Notice) -> Option<Notice> {
        let key = Some(self.source.with(slot, &self.f)?);
        let moved = if *self.keys.at(slot) == key {
            NOTHING
        } else {
            MOVED
        };
        *self.keys.at(slot) = key;
        Some(notice & UPDATED | moved)
    }

    fn evict(&mut self, slots: &[Slot]) {
        slots.iter().for_each(|&slot| _ = self.keys.take(slot));
    }

    fn reserve(&mut self, end: usize) {
        self.keys.reserve(end);
    }

    fn clear(&mut self) {
        self.keys = BySlot::default();
    }

    fn compare(&self, a: Slot, b: Slot) -> Ordering {
        self.keys.get(a).cmp(&self.keys.get(b))
    }
}

pub(super) struct ByPairs<T, F>(pub Rc<Items<T>>, pub F);

impl<T, F: Fn(&T, &T) -> Ordering> Stage for ByPairs<T, F> {
    fn sort(&self) -> Sort {
        Sort::ByPairs
    }

    fn evaluate(&mut self, _: Slot, notice: Notice) -> Option<Notice> {
        Some(notice & UPDATED | MOVED)
    }

    fn compare(&self, a: Slot, b: Slot) -> Ordering {
        let items = self.0.read();
        match (items.get(a), items.get(b)) {
            (Some(Some(a)), Some(Some(b))) => (self.1)(a, b),
            _ => Ordering::Equal,
        }
    }
}
