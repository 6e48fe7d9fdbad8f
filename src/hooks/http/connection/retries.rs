//! How many retries a connection has used, and how long its next wait is.

/// So many connections in a row that deliver something, and end too soon, get the shortest wait.
const MOST_BRIEF: u32 = 2;

#[derive(Clone, Copy, Default)]
pub(super) struct Retries {
    /// How many in a row have been made or are due.
    pub(super) count: u32,
    /// How often the wait has doubled.
    pub(super) doublings: u32,
    /// The brief connections since one last served.
    brief: u32,
}

impl Retries {
    /// The app has asked anew, or the network is back.
    pub(super) fn start_anew(&mut self) {
        (self.count, self.doublings) = (0, 0);
    }

    /// A server that has spoken is likely to be up, unless it does that every time.
    pub(super) fn note_brief_connection(&mut self) {
        if self.brief < MOST_BRIEF {
            (self.brief, self.doublings) = (self.brief + 1, 0);
        }
    }

    pub(super) fn note_retry(&mut self) {
        self.count = self.count.saturating_add(1);
        self.doublings = self.doublings.saturating_add(1);
    }
}
