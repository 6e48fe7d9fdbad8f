/// Where a socket or an event source stands.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let news = use_event_source("https://example.com/news");
/// assert_eq!(news.status.get(), ConnectionStatus::Connecting);
/// news.close();
/// assert_eq!(news.status.get(), ConnectionStatus::Closed);
/// # });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConnectionStatus {
    /// The first attempt is due or under way, since the start, an `open` or a change of URL or headers.
    Connecting,
    /// It is connected.
    Open,
    /// An attempt or a connection has ended, and the next is due or under way.
    Reconnecting,
    /// Nothing is being tried: it was closed, or has given up.
    Closed,
}
