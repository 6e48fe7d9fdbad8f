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

/// The longest that it is left alone, and so the longest that a load which hangs can hold it up.
const MOST_PATIENCE: Duration = Duration::from_secs(60);

/// Counts what has come to nothing since the read last had an outcome.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hunger {
    lost_loads: u32,
    failed_attempts: u32,
}

impl Hunger {
    /// A load that had gone out was dropped.
    pub(crate) fn lose_a_load(&mut self) {
        self.lost_loads = self.lost_loads.saturating_add(1);
    }

    pub(crate) fn is_starving(self) -> bool {
        self.lost_loads >= MOST_LOST
    }

    /// Notes a failed attempt. Each new load has all its retries again, so a starving read counts
    /// those of the lost ones too. Otherwise it would never get to show its error.
    pub(crate) fn may_retry(&mut self, retries: u32) -> bool {
        self.failed_attempts = self.failed_attempts.saturating_add(1);
        !self.is_starving() || self.failed_attempts <= retries
    }

    /// How long a load must have been out before it may be dropped. This doubles each time that it
    /// was not enough, so that a slow server gets to answer.
    pub(crate) fn patience(self) -> Duration {
        let doubled = |times| PATIENCE.saturating_mul(2_u32.saturating_pow(times));
        let times = self.lost_loads.checked_sub(MOST_LOST);
        times.map_or(Duration::ZERO, doubled).min(MOST_PATIENCE)
    }
}
