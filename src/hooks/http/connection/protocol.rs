use std::time::Duration;

use super::{Attempt, ConnectionError};

/// What is said over a connection.
pub(crate) trait Protocol: Copy + 'static {
    /// Ends when an attempt on `url` may begin. It may be dropped.
    async fn wait_for_turn(self, _url: &str) {}

    /// Connects, and goes on until the connection ends. It may be dropped at any wait.
    async fn converse(self, attempt: &Attempt<'_>) -> Ending;

    /// The attempt, if there is one, is over.
    fn hang_up(self, why: HangUp);

    /// The URL has changed, so what came from the last one no longer holds.
    fn forget(self);

    /// The wait that the server has asked for between connections.
    fn asked_wait(self) -> Option<Duration> {
        None
    }
}

pub(crate) enum Ending {
    Failed(ConnectionError),
    /// The server has no more for now, and expects another connection.
    Paused,
    /// The server has no more.
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum HangUp {
    /// It has come to an [`Ending`].
    Ended,
    /// The app has called `close`.
    Closed,
    /// Another attempt takes its place.
    Replaced,
}
