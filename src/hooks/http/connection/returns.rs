//! When the network's return starts an attempt again.

use std::time::Duration;

use crate::Instant;
use crate::hooks::shared::Backoff;
use crate::prelude::*;

/// So many returns in a row each start an attempt at once.
const PROMPT: u32 = 3;

/// A return that comes this long after the last one that counted is the first of a new row.
const CALM: Duration = Duration::from_secs(60);

/// The attempts that returns have started since a connection last served. Each is left alone for
/// longer than the one before, so a slow handshake gets through while the network flaps.
#[derive(Clone, Copy, Default)]
pub(super) struct Returns {
    count: u32,
    last: Option<Instant>,
}

impl Returns {
    /// How long a return has to wait before it starts an attempt.
    pub(super) fn hold(self, backoff: Backoff) -> Duration {
        match (self.last, self.count.checked_sub(PROMPT)) {
            (Some(last), Some(waits)) => backoff.wait(waits).saturating_sub(now() - last),
            _ => Duration::ZERO,
        }
    }

    /// Gives whether this is one of the first few, and so no sign of a network that flaps.
    pub(super) fn note_attempt(&mut self, backoff: Backoff) -> bool {
        let calm = CALM.max(backoff.first.saturating_mul(2));
        if self.last.is_some_and(|last| now() - last >= calm) {
            self.count = 0;
        }
        (self.count, self.last) = (self.count.saturating_add(1), Some(now()));
        self.count <= PROMPT
    }
}
