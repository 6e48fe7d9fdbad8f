use std::time::Duration;

use crate::hooks::http::platform;

/// So that a zero, from an option or from a server, cannot spin.
const SHORTEST: Duration = Duration::from_millis(10);

/// The wait stops doubling here.
const LONGEST: Duration = Duration::from_secs(30);

/// The wait before a retry, when so many have failed already. It is drawn from the upper half of
/// its range, so that the clients of a server that restarts do not all come back at once.
pub(super) fn wait(first: Duration, retries: u32) -> Duration {
    let first = first.max(SHORTEST);
    let doubled = first.saturating_mul(2_u32.saturating_pow(retries));
    let most = doubled.min(LONGEST).max(first);
    most - (most / 2).mul_f64(platform::random())
}
