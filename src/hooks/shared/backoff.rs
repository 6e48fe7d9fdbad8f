//! How long to wait before trying again.

use std::time::Duration;

use super::timer::SHORTEST_PERIOD;

/// The wait stops doubling here.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// The most that a server's own wish to be left alone, its `Retry-After`, can hold an attempt back.
pub(crate) const LONGEST_PAUSE: Duration = Duration::from_secs(5 * 60);

/// Waits that start at `first` and double.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backoff {
    pub(crate) first: Duration,
    /// Takes a random part of up to half off each wait, so that those who failed together do not
    /// all come back at once.
    pub(crate) jitter: bool,
}

impl Default for Backoff {
    fn default() -> Self {
        Self {
            first: Duration::from_secs(1),
            jitter: false,
        }
    }
}

impl Backoff {
    /// The next wait, after so many in a row.
    pub(crate) fn wait(self, waits_so_far: u32) -> Duration {
        let first = self.first.max(SHORTEST_PERIOD);
        let doubled = first.saturating_mul(2_u32.saturating_pow(waits_so_far));
        let most = doubled.min(LONGEST_WAIT).max(first);
        if self.jitter {
            most - (most / 2).mul_f64(random())
        } else {
            most
        }
    }
}

/// From 0 to 1. Each `RandomState` has keys of its own, which is enough for jitter.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
fn random() -> f64 {
    use std::hash::{BuildHasher, RandomState};

    f64::from(RandomState::new().hash_one(()) as u32) / f64::from(u32::MAX)
}

/// From 0 to 1. In a browser, `RandomState` has the same keys on every visitor's page.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
fn random() -> f64 {
    web_sys::js_sys::Math::random()
}
