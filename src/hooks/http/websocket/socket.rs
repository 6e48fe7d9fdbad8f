use super::outbox::Outbox;
use super::session::Session;
use super::{WebSocketClient, WebSocketMessage, WebSocketOptions, WebSocketSendError};
use crate::hooks::http::connection::Machine;
use crate::hooks::{ConnectionError, ConnectionStatus};
use crate::prelude::*;

/// Keeps a WebSocket to `url` open. Needs the feature `websocket`.
///
/// It reconnects when the connection ends or the URL changes, and queues what is sent meanwhile. To
/// hear every message, give [`use_websocket_with`] an `on_message`. A test can play the server
/// through a [`WebSocketClient`].
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// App::new().block_on(async {
/// #   provide(WebSocketClient::from_fn(|peer| _ = spawn(async move {
/// #       peer.accept();
/// #       while let Some(message) = peer.receive().await { peer.send(message) }
/// #   })));
///     let echo = use_websocket("wss://example.com/echo");
///     echo.send_text("hello").unwrap();
///
///     composables::testing::until(|| echo.latest.get().is_some()).await;
///     assert_eq!(echo.latest.get().unwrap().as_text(), Some("hello"));
/// });
/// ```
#[composable]
#[track_caller]
pub fn use_websocket(url: impl Into<ReadSignal<String>>) -> WebSocket {
    use_websocket_with(url, WebSocketOptions::new())
}

/// [`use_websocket`] with the given [`WebSocketOptions`], whose methods have each option's details
/// and examples.
#[composable(eq)]
#[track_caller]
pub fn use_websocket_with(
    url: impl Into<ReadSignal<String>>,
    options: WebSocketOptions,
) -> WebSocket {
    let (machine, latest, protocol) = (Machine::new(), signal(None), signal(None));
    let url = url.into();
    let outbox = Outbox::new(machine, url, options.max_queue);
    let session = Session {
        client: stored(WebSocketClient::current()),
        protocols: stored(options.protocols),
        max_message: options.settings.max_message,
        heartbeat: options.heartbeat,
        heartbeat_message: stored(options.heartbeat_message),
        on_open: stored(options.on_open),
        on_message: stored(options.on_message),
        socket: stored(None),
        outbox,
        latest,
        protocol,
    };
    let (running, following) = machine.run(session, url, options.settings);
    following.feeds(latest).feeds(protocol).feeds(outbox.queued);

    let socket = expose! {
        //! A WebSocket that reconnects. Made by [`use_websocket`].

        /// Where the connection stands.
        status: ConnectionStatus = machine.status,
        /// Why the last attempt or connection ended, until one opens or it starts afresh. With no
        /// such cause it shows a full queue, until a message is taken again.
        error: Option<ConnectionError> = machine.error,
        /// The last message from the present URL.
        latest: Option<WebSocketMessage>,
        /// The subprotocol that the server chose, while the connection is open.
        protocol: Option<String>,
        /// How many messages wait for a connection.
        queued: usize = outbox.queued,
        pub(self) let outbox: Outbox,
        /// Closes the connection, after what was sent on it, and makes no other until
        /// [`open`](Self::open). The queue is kept.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let chat = use_websocket("wss://example.com/chat");
        /// chat.close();
        /// assert_eq!(chat.status.get(), ConnectionStatus::Closed);
        /// # });
        /// ```
        fn close() = move || running.close(),
        /// Connects now, if it is closed or reconnecting. It first waits for the backoff if a failure
        /// set the call off, and for the last connection if that is still delivering messages.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let options = WebSocketOptions::new().start_closed(true);
        /// let chat = use_websocket_with("wss://example.com/chat", options);
        /// chat.open();
        /// assert_eq!(chat.status.get(), ConnectionStatus::Connecting);
        /// # });
        /// ```
        fn open() = move || running.open(),
    };
    session.socket.set(Some(socket));
    socket
}

// These are not actions, which would panic for want of a result once the scope has ended.
impl WebSocket {
    /// Sends a message, or queues it for the next connection if none is open.
    ///
    /// Messages go in order, and none goes twice. `Ok` does not say that it has arrived: one that
    /// is on its way when the connection breaks is lost.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket("wss://example.com/chat");
    /// chat.send(WebSocketMessage::Text("hello".into())).unwrap();
    /// assert_eq!(chat.queued.get(), 1);
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// If the queue is full, or the scope has ended. The error gives the message back.
    pub fn send(self, message: impl Into<WebSocketMessage>) -> Result<(), WebSocketSendError> {
        self.outbox.send(message.into())
    }

    /// [`send`](Self::send) for a text message.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket("wss://example.com/chat");
    /// assert_eq!(chat.send_text("hello"), Ok(()));
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// As `send`.
    pub fn send_text(self, text: impl Into<String>) -> Result<(), WebSocketSendError> {
        self.send(text.into())
    }

    /// [`send`](Self::send) for a binary message.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket("wss://example.com/chat");
    /// assert_eq!(chat.send_bytes([1, 2, 3]), Ok(()));
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// As `send`.
    pub fn send_bytes(self, bytes: impl Into<Vec<u8>>) -> Result<(), WebSocketSendError> {
        self.send(bytes.into())
    }

    /// Empties the queue, and gives its messages, the oldest first. They would otherwise go to the
    /// next connection, even if that is to another URL.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket("wss://example.com/chat");
    /// chat.send_text("hello").unwrap();
    /// assert_eq!(chat.take_queued(), ["hello".into()]);
    /// assert_eq!(chat.queued.get(), 0);
    /// # });
    /// ```
    pub fn take_queued(self) -> Vec<WebSocketMessage> {
        self.outbox.take_queued()
    }
}
