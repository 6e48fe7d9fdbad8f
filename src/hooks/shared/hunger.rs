//! Keeps a read from being started over for ever.
//!
//! An answer that was asked for before a change is outdated, so its load is dropped for a new one.
//! But where changes come faster than answers, none would ever land. After a few lost loads in a row
//! the read is *starving*, and its next load is left to finish.

use std::time::Duration;

/// How many loads in a row may be lost.
const MOST_LOST: u32 = 3;

/// How long a starving read's load is left alone at first. It may hang, and so cannot be for ever.
const PATIENCE: Duration = Duration::from_secs(10);

/// Counts the loads that went out and were lost, since the last that counted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hunger(u32);

impl Hunger {
    pub(crate) fn lose_a_load(&mut self) {
        self.0 = self.0.saturating_add(1);
    }

    pub(crate) fn is_starving(self) -> bool {
        self.0 >= MOST_LOST
    }

    /// How long a load must have been out before it may be dropped. This doubles each time that it
    /// was not enough, so that the slowest server gets to answer.
    pub(crate) fn patience(self) -> Duration {
        let doubled = |times| PATIENCE.saturating_mul(2_u32.saturating_pow(times));
        self.0
            .checked_sub(MOST_LOST)
            .map_or(Duration::ZERO, doubled)
    }
}
