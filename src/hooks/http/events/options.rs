use std::fmt;
use std::time::Duration;

use super::ServerEvent;
use super::listener::{CloseWhen, OnEvent};
use crate::hooks::HttpHeaders;
use crate::hooks::http::connection::{Settings, connection_options};
use crate::prelude::*;

/// The options of [`use_event_source_with`](super::use_event_source_with).
#[must_use]
pub struct EventSourceOptions {
    pub(super) on_event: Option<OnEvent>,
    pub(super) close_when: CloseWhen,
    pub(super) settings: Settings,
}

impl EventSourceOptions {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            on_event: None,
            close_when: Box::new(|_| false),
            settings: Settings::new(),
        }
    }

    /// Called with each event, whatever its name, as a batch.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # provide(HttpClient::from_fn(async |_| {
    /// #     let mut response = HttpResponse::new(200, "data: one\n\ndata: two\n\n");
    /// #     response.headers.set("Content-Type", "text/event-stream");
    /// #     Ok(response)
    /// # }));
    /// let lines = use_list(Vec::new());
    /// let options = EventSourceOptions::new().on_event(move |event| lines.push(event.data));
    /// use_event_source_with("/log", options);
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(lines.items.get(), ["one", "two"]);
    /// # });
    /// ```
    pub fn on_event(mut self, on_event: impl FnMut(ServerEvent) + 'static) -> Self {
        self.on_event = Some(Box::new(on_event));
        self
    }

    /// Closes the connection after an event that passes this test, for a stream that marks its own
    /// end. That event is still delivered, and a new URL connects again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # provide(HttpClient::from_fn(async |_| {
    /// #     let mut response = HttpResponse::new(200, "event: done\ndata: 100\n\n");
    /// #     response.headers.set("Content-Type", "text/event-stream");
    /// #     Ok(response)
    /// # }));
    /// let options = EventSourceOptions::new().close_when(|event| event.name == "done");
    /// let progress = use_event_source_with("/jobs/1", options);
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(progress.status.get(), ConnectionStatus::Closed);
    /// # assert_eq!(progress.error.get(), None);
    /// # });
    /// ```
    pub fn close_when(mut self, close_when: impl Fn(&ServerEvent) -> bool + 'static) -> Self {
        self.close_when = Box::new(close_when);
        self
    }

    /// The request's headers. A change reconnects, and goes on from the last event's id. A
    /// `Last-Event-ID` among them is sent until the server has given an id.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// let token = signal(None);
    /// provide(HttpClient::from_fn(async move |request| {
    ///     token.set(request.headers.get("Authorization").map(String::from));
    ///     Ok(HttpResponse::new(204, ""))
    /// }));
    /// let headers = HttpHeaders::new().with("Authorization", "Bearer 123");
    /// use_event_source_with("/news", EventSourceOptions::new().headers(headers));
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(token.get().unwrap(), "Bearer 123");
    /// # });
    /// ```
    pub fn headers(mut self, headers: impl Into<ReadSignal<HttpHeaders>> + 'static) -> Self {
        self.settings.headers = Box::new(|| headers.into());
        self
    }

    connection_options!(
        "use_event_source_with(\"/news\", EventSourceOptions::new()",
        failing: "provide(HttpClient::from_fn(async |_| Err(\"refused\".into())));",
        mute: "provide(HttpClient::from_fn(async |_| std::future::pending().await));",
        greeting: r#"provide(HttpClient::from_fn(async |request| {
#     let (sink, mut response) = (request.sink.unwrap(), HttpResponse::new(200, ""));
#     response.headers.set("Content-Type", "text/event-stream");
#     sink.start(&response);
#     sink.write("data: hello\n\n").await;
#     std::future::pending().await
# }));"#
    );
}

impl Default for EventSourceOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for EventSourceOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings
            .describe(&mut f.debug_struct("EventSourceOptions"))
    }
}
