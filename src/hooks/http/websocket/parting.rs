//! A connection that the app has left, and whose last messages are still on their way.
//!
//! A server reads two connections in any order. So the next one to the same server waits for this.

use std::time::Duration;

use super::WebSocketMessage;
use super::peer::{Link, Outgoing};
use crate::Instant;
use crate::hooks::shared::race;
use crate::prelude::*;

/// How long what was sent on a connection has to leave, once the hook has hung up.
pub(crate) const DRAINING: Duration = Duration::from_secs(30);

/// How long an `open` waits for the server to answer a `close`. It is short, because apps close and
/// open a connection that they take for dead.
const ANSWERING: Duration = Duration::from_secs(5);

/// A connection, from the start of its attempt.
pub(super) struct Line {
    pub(super) link: Link,
    pub(super) url: String,
    /// As in `Incoming::Opened`.
    pub(super) confirms: bool,
    /// Whether it was given any message but a greeting or a heartbeat.
    pub(super) has_carried: bool,
}

impl Line {
    pub(super) fn new(link: Link, url: &str) -> Self {
        Self {
            link,
            url: url.to_owned(),
            confirms: false,
            has_carried: false,
        }
    }

    pub(super) fn carry(&mut self, message: WebSocketMessage) {
        self.has_carried = true;
        self.link.push(Outgoing::Message(message));
    }
}

pub(super) struct Parting {
    pub(super) line: Line,
    since: Instant,
    by_close: bool,
}

impl Parting {
    pub(super) fn new(line: Line, by_close: bool) -> Self {
        line.link.hang_up();
        Self {
            line,
            since: now(),
            by_close,
        }
    }

    /// Whether `url` is this one's, but for its query, which often holds a token.
    pub(super) fn goes_to(&self, url: &str) -> bool {
        let [ours, theirs] = [&self.line.url, url].map(|url| url.split(['?', '#']).next());
        ours == theirs
    }

    /// Ends when the server has all the messages, or the connection has broken.
    pub(super) async fn finished(&self) {
        let Line { link, confirms, .. } = &self.line;
        if *confirms {
            link.finished.closed().await;
        } else {
            race(link.finished.closed(), link.outbox.emptied()).await;
        }
    }

    /// Ends when the next connection has waited long enough.
    pub(super) async fn overdue(&self) {
        let after = |limit: Duration| sleep(limit.saturating_sub(now() - self.since));
        after(ANSWERING).await;
        if !(self.by_close && self.line.link.outbox.is_empty()) {
            after(DRAINING).await;
        }
    }
}
