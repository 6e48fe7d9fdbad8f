//! The pace of keys that have just failed and then gone.
//!
//! A key with no value goes with its last reader. A UI that takes its reader away at each failure,
//! and then brings it back, would otherwise meet a key that has never failed.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::time::Duration;

use crate::hooks::shared::{Pace, remove_and_shrink};

/// Keys are kept as their hashes. Two that collide share a wait, and nothing worse.
#[derive(Default)]
pub(super) struct Failures {
    paces: HashMap<u64, Pace>,
    oldest_first: VecDeque<u64>,
}

impl Failures {
    pub(super) fn keep(&mut self, key: &impl Hash, pace: Pace) {
        if pace.is_failing() {
            let hash = self.paces.hasher().hash_one(key);
            if self.paces.insert(hash, pace).is_none() {
                self.oldest_first.push_back(hash);
            }
        }
    }

    pub(super) fn pace_of(&mut self, key: &impl Hash) -> Pace {
        if self.paces.is_empty() {
            return Pace::default();
        }
        let hash = self.paces.hasher().hash_one(key);
        (self.paces.get_mut(&hash)).map_or_else(Pace::default, std::mem::take)
    }

    /// See [`Pace::promise`].
    pub(super) fn promise(&mut self, key: &(impl Hash + ?Sized)) {
        if !self.paces.is_empty() {
            let hash = self.paces.hasher().hash_one(key);
            self.paces.entry(hash).and_modify(Pace::promise);
        }
    }

    pub(super) fn promise_all(&mut self) {
        self.paces.values_mut().for_each(Pace::promise);
    }

    /// Forgets those that can no longer hold a load back.
    pub(super) fn sweep(&mut self, backoff: Duration) {
        while let Some(hash) = self.oldest_first.pop_front() {
            if self.paces[&hash].is_recent(backoff) {
                // To the back, or a key that fails for ever would keep all those behind it.
                return self.oldest_first.push_back(hash);
            }
            remove_and_shrink(&mut self.paces, &hash);
        }
        self.oldest_first = VecDeque::new();
    }
}
