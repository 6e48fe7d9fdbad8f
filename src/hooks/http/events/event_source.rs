use super::listener::Listener;
use super::parser::Parser;
use super::{EventSourceOptions, ServerEvent};
use crate::hooks::http::connection::Machine;
use crate::hooks::{ConnectionError, ConnectionStatus, HttpClient};
use crate::prelude::*;

/// Listens to the server-sent events at `url`. Needs the feature `http`.
///
/// It reconnects when the response ends or fails, with `Last-Event-ID` and after the server's
/// `retry`, and starts afresh when the URL changes. The status 204 closes it. Requests go through
/// the current [`HttpClient`]. To hear every event, give [`use_event_source_with`] an `on_event`.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// App::new().block_on(async {
/// #   provide(HttpClient::from_fn(async |_| {
/// #       let mut response = HttpResponse::new(200, "event: price\ndata: 42\nid: 7\n\n");
/// #       response.headers.set("Content-Type", "text/event-stream");
/// #       Ok(response)
/// #   }));
///     let prices = use_event_source("https://example.com/prices");
///
///     composables::testing::until(|| prices.latest.get().is_some()).await;
///     let ServerEvent { name, data, id, .. } = prices.latest.get().unwrap();
///     assert_eq!([name, data, id], ["price", "42", "7"]);
/// });
/// ```
#[composable]
#[track_caller]
pub fn use_event_source(url: impl Into<ReadSignal<String>>) -> EventSource {
    use_event_source_with(url, EventSourceOptions::new())
}

/// [`use_event_source`] with the given [`EventSourceOptions`], whose methods have each option's
/// details and examples.
#[composable(eq)]
#[track_caller]
pub fn use_event_source_with(
    url: impl Into<ReadSignal<String>>,
    options: EventSourceOptions,
) -> EventSource {
    let (machine, latest) = (Machine::new(), signal(None));
    let listener = Listener {
        client: stored(HttpClient::current()),
        parser: stored(Parser::default()),
        max_message: options.settings.max_message,
        latest,
        on_event: stored(options.on_event),
        close_when: stored(options.close_when),
    };
    let (running, following) = machine.run(listener, url.into(), options.settings);
    following.feeds(latest);

    expose! {
        //! A stream of server-sent events. Made by [`use_event_source`].

        /// Where the connection stands.
        status: ConnectionStatus = machine.status,
        /// Why the last attempt or connection failed, until one opens or it starts afresh.
        error: Option<ConnectionError> = machine.error,
        /// The last event from the present URL.
        latest: Option<ServerEvent>,
        /// Closes the connection, and makes no other until [`open`](Self::open).
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let news = use_event_source("https://example.com/news");
        /// news.close();
        /// assert_eq!(news.status.get(), ConnectionStatus::Closed);
        /// # });
        /// ```
        fn close() = move || running.close(),
        /// Connects now, if it is closed or reconnecting, and goes on from the last event's id. If a
        /// failure set the call off, it first waits for the backoff.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let options = EventSourceOptions::new().start_closed(true);
        /// let news = use_event_source_with("https://example.com/news", options);
        /// news.open();
        /// assert_eq!(news.status.get(), ConnectionStatus::Connecting);
        /// # });
        /// ```
        fn open() = move || running.open(),
    }
}
