use std::fmt;
use std::time::Duration;

use super::session::{OnMessage, OnOpen};
use super::{WebSocket, WebSocketMessage};
use crate::hooks::HttpHeaders;
use crate::hooks::http::connection::{Settings, connection_options};
use crate::prelude::*;

/// The options of [`use_websocket_with`](super::use_websocket_with).
#[must_use]
pub struct WebSocketOptions {
    pub(super) on_open: OnOpen,
    pub(super) on_message: Option<OnMessage>,
    pub(super) protocols: Vec<String>,
    pub(super) max_queue: usize,
    pub(super) heartbeat: Option<Duration>,
    pub(super) heartbeat_message: Option<WebSocketMessage>,
    pub(super) settings: Settings,
}

impl WebSocketOptions {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            on_open: Box::new(|_| ()),
            on_message: None,
            protocols: Vec::new(),
            max_queue: 1024,
            heartbeat: Some(Duration::from_secs(20)),
            heartbeat_message: None,
            settings: Settings::new(),
        }
    }

    /// Called with the socket each time a connection opens, as a batch. What it sends goes before
    /// the queue, and on this connection only. Its result is dropped, so it may end in a send.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # let (arrive, peers) = std::sync::mpsc::channel();
    /// # provide(WebSocketClient::from_fn(move |peer| { peer.accept(); arrive.send(peer).unwrap() }));
    /// let options = WebSocketOptions::new().on_open(|socket| socket.send_text("token 123"));
    /// let chat = use_websocket_with("wss://example.com/chat", options);
    /// chat.send_text("hello").unwrap();
    ///
    /// testing::advance(std::time::Duration::ZERO);
    /// # let server = peers.try_recv().unwrap();
    /// assert_eq!(server.try_receive(), Some("token 123".into()));
    /// assert_eq!(server.try_receive(), Some("hello".into()));
    /// # });
    /// ```
    pub fn on_open<R>(mut self, mut on_open: impl FnMut(WebSocket) -> R + 'static) -> Self {
        self.on_open = Box::new(move |socket| _ = on_open(socket));
        self
    }

    /// Called with the socket and each message, as a batch. Its result is dropped, so it may end in
    /// a send: `error` still shows a full queue.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # provide(WebSocketClient::from_fn(|peer| { peer.accept(); peer.send("one"); peer.send("two") }));
    /// let heard = use_list(Vec::new());
    /// let options = WebSocketOptions::new().on_message(move |_, message| heard.push(message));
    /// use_websocket_with("wss://example.com/chat", options);
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(heard.items.get(), ["one".into(), "two".into()]);
    /// # });
    /// ```
    pub fn on_message<R>(
        mut self,
        mut on_message: impl FnMut(WebSocket, WebSocketMessage) -> R + 'static,
    ) -> Self {
        self.on_message = Some(Box::new(move |socket, message| {
            on_message(socket, message);
        }));
        self
    }

    /// The subprotocols to offer, the best first. The server must choose one.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # let (arrive, _peers) = std::sync::mpsc::channel();
    /// # provide(WebSocketClient::from_fn(move |peer| { peer.accept(); arrive.send(peer).unwrap() }));
    /// let options = WebSocketOptions::new().protocols(["chat.v2", "chat.v1"]);
    /// let chat = use_websocket_with("wss://example.com/chat", options);
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(chat.protocol.get().unwrap(), "chat.v2");
    /// # });
    /// ```
    pub fn protocols(mut self, protocols: impl IntoIterator<Item: Into<String>>) -> Self {
        self.protocols = protocols.into_iter().map(Into::into).collect();
        self
    }

    /// Headers for the handshake. A change reconnects. A browser cannot send any, so there they are
    /// an error: sign in from [`on_open`](Self::on_open).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # let (arrive, peers) = std::sync::mpsc::channel();
    /// # provide(WebSocketClient::from_fn(move |peer| arrive.send(peer).unwrap()));
    /// let headers = HttpHeaders::new().with("Authorization", "Bearer 123");
    /// use_websocket_with("wss://example.com/chat", WebSocketOptions::new().headers(headers));
    /// testing::advance(std::time::Duration::ZERO);
    /// # let server = peers.try_recv().unwrap();
    /// assert_eq!(server.headers().get("authorization"), Some("Bearer 123"));
    /// # });
    /// ```
    pub fn headers(mut self, headers: impl Into<ReadSignal<HttpHeaders>> + 'static) -> Self {
        self.settings.headers = Box::new(|| headers.into());
        self
    }

    /// How many messages may wait for a connection. By default 1,024.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket_with("wss://example.com", WebSocketOptions::new().max_queue(1));
    /// assert!(chat.send_text("one").is_ok());
    /// assert!(chat.send_text("two").is_err());
    /// # });
    /// ```
    pub fn max_queue(mut self, max_queue: usize) -> Self {
        self.max_queue = max_queue;
        self
    }

    /// After this much silence the server is pinged, and after as much again it is taken for dead.
    /// By default 20 seconds. A browser cannot ping, so there this needs a
    /// [`heartbeat_message`](Self::heartbeat_message), and does nothing without one.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # use std::time::Duration;
    /// # testing::app().run(|| {
    /// # let (arrive, _peers) = std::sync::mpsc::channel();
    /// # provide(WebSocketClient::from_fn(move |peer| { peer.accept(); arrive.send(peer).unwrap() }));
    /// let options = WebSocketOptions::new().heartbeat(Duration::from_secs(5));
    /// let chat = use_websocket_with("wss://example.com/chat", options.heartbeat_message("ping"));
    /// testing::advance(Duration::from_secs(10));
    /// assert!(matches!(chat.error.get(), Some(ConnectionError::Silent { .. })));
    /// # });
    /// ```
    pub fn heartbeat(mut self, heartbeat: impl Into<Option<Duration>>) -> Self {
        self.heartbeat = heartbeat.into();
        self
    }

    /// A message that the server is known to answer, to send in place of a ping on every platform.
    /// Anything from the server counts as the answer, and is delivered as usual.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// # let (arrive, peers) = std::sync::mpsc::channel();
    /// # provide(WebSocketClient::from_fn(move |peer| { peer.accept(); arrive.send(peer).unwrap() }));
    /// let options = WebSocketOptions::new().heartbeat_message("ping");
    /// use_websocket_with("wss://example.com/chat", options);
    /// testing::advance(std::time::Duration::from_secs(20));
    /// # let server = peers.try_recv().unwrap();
    /// assert_eq!(server.try_receive(), Some("ping".into()));
    /// # });
    /// ```
    pub fn heartbeat_message(mut self, message: impl Into<WebSocketMessage>) -> Self {
        self.heartbeat_message = Some(message.into());
        self
    }

    connection_options!(
        "use_websocket_with(\"wss://example.com\", WebSocketOptions::new()",
        failing: "provide(WebSocketClient::from_fn(|peer| peer.fail(\"refused\")));",
        mute: "let (arrive, _peers) = std::sync::mpsc::channel();
    # provide(WebSocketClient::from_fn(move |peer| arrive.send(peer).unwrap()));",
        greeting: r#"provide(WebSocketClient::from_fn(|peer| _ = spawn(async move {
#     peer.accept();
#     peer.send("hello");
#     peer.receive().await
# })));"#
    );
}

impl Default for WebSocketOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for WebSocketOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.describe(
            f.debug_struct("WebSocketOptions")
                .field("max_queue", &self.max_queue)
                .field("heartbeat", &self.heartbeat),
        )
    }
}
