use std::fmt;
use std::future::poll_fn;

use super::HttpResponse;
use super::channel::Channel;

/// How far a transport may read ahead of the app.
const READ_AHEAD: usize = 256 * 1024;

/// Takes a response as it arrives. It is the [`sink`](super::HttpRequest::sink) of a request whose
/// body may never end.
///
/// It travels in the request, so a transport that passes requests on to another client streams with
/// no code for it. One that ignores it still works where responses end: the body that it gives is
/// read then.
#[derive(Clone, PartialEq, Eq)]
pub struct HttpSink(pub(super) Channel<Part>);

pub(super) enum Part {
    Head(HttpResponse),
    Chunk(Vec<u8>),
}

impl HttpSink {
    pub(super) fn new() -> Self {
        Self(Channel::new(READ_AHEAD))
    }

    /// Hands over the status and headers of a 2xx response. Call it before [`write`](Self::write),
    /// and give that response, with an empty body, from `send` when all is written.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// provide(HttpClient::from_fn(async |request| {
    ///     let mut response = HttpResponse::new(200, "");
    ///     response.headers.set("Content-Type", "text/event-stream");
    ///     request.sink.unwrap().start(&response);
    ///     std::future::pending().await
    /// }));
    /// let news = use_event_source("/news");
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(news.status.get(), ConnectionStatus::Open);
    /// # });
    /// ```
    pub fn start(&self, response: &HttpResponse) {
        let mut head = HttpResponse::new(response.status, []);
        head.headers = response.headers.clone();
        self.0.push(Part::Head(head), 0);
    }

    /// Hands over the next bytes of the body, decompressed. It waits while the app is behind.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// provide(HttpClient::from_fn(async |request| {
    ///     let (sink, mut response) = (request.sink.unwrap(), HttpResponse::new(200, ""));
    ///     response.headers.set("Content-Type", "text/event-stream");
    ///     sink.start(&response);
    ///     sink.write("data: hel").await;
    ///     sink.write("lo\n\n").await;
    ///     Ok(response)
    /// }));
    /// let news = use_event_source("/news");
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(news.latest.get().unwrap().data, "hello");
    /// # });
    /// ```
    pub async fn write(&self, bytes: impl Into<Vec<u8>>) {
        let bytes = bytes.into();
        poll_fn(|cx| self.0.poll_room(cx)).await;
        let length = bytes.len();
        self.0.push(Part::Chunk(bytes), length);
    }
}

impl fmt::Debug for HttpSink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpSink").finish_non_exhaustive()
    }
}
