use std::collections::BTreeMap;
use std::iter::successors;

use crate::prelude::*;

/// Claims on one thing, each of which lasts as long as the scope that made it.
#[derive(Debug)]
pub(super) struct Claims<T>(Stored<BTreeMap<u64, T>>);

impl<T> Clone for Claims<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Claims<T> {}

impl<T: Clone + 'static> Claims<T> {
    pub(super) fn new() -> Self {
        Self(stored(BTreeMap::new()))
    }

    pub(super) fn add(self, claim: T) {
        let place = (self.0).with(|all| all.last_key_value().map_or(0, |(newest, _)| newest + 1));
        self.0.update(|all| _ = all.insert(place, claim));
        on_cleanup(move || self.0.update(|all| _ = all.remove(&place)));
    }

    /// Nothing is borrowed between its items, so the caller may add and end claims.
    pub(super) fn newest_first(self) -> impl Iterator<Item = T> {
        let before = move |place| {
            let find = |all: &BTreeMap<_, T>| {
                let (place, claim) = all.range(..place).next_back()?;
                Some((*place, claim.clone()))
            };
            self.0.try_with(find)?
        };
        successors(before(u64::MAX), move |(place, _)| before(*place)).map(|(_, claim)| claim)
    }
}
