//! What the tests observe hooks with.

use composables::prelude::*;
use std::time::Duration;

pub use crate::panic_of::panic_of;

pub fn ms(n: u64) -> Duration {
    Duration::from_millis(n)
}

/// Advances the clock by `n` milliseconds.
pub fn pass(n: u64) {
    composables::testing::advance(ms(n));
}

/// Records values, each with the millisecond at which it came.
pub struct Log<T> {
    entries: Stored<Vec<(u64, T)>>,
    start: composables::Instant,
}

impl<T> Clone for Log<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Log<T> {}

impl<T: 'static> Log<T> {
    pub fn new() -> Self {
        Self {
            entries: stored(Vec::new()),
            start: now(),
        }
    }

    /// A log of what `f` gives, now and each time that an effect on it runs.
    pub fn of(f: impl Fn() -> T + 'static) -> Self {
        let log = Self::new();
        effect(move || log.push(f()));
        log
    }

    pub fn push(self, value: T) {
        let at = (now() - self.start).as_millis().try_into().unwrap();
        self.entries.update(|entries| entries.push((at, value)));
    }

    pub fn take_timed(self) -> Vec<(u64, T)> {
        self.entries.with_mut(std::mem::take)
    }

    pub fn take(self) -> Vec<T> {
        self.take_timed().into_iter().map(|it| it.1).collect()
    }

    pub fn take_times(self) -> Vec<u64> {
        self.take_timed().into_iter().map(|it| it.0).collect()
    }
}
