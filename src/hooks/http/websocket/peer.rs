//! The two ends of one connection.
//!
//! The inbox is closed when the hook hangs up, and the outbox when either end is done. A third
//! channel carries nothing, and is closed when the far end will pass no more on to the server.

use std::fmt;

use super::WebSocketMessage;
use crate::hooks::http::channel::Channel;
use crate::hooks::http::error::Outlook;
use crate::hooks::http::redact;
use crate::hooks::{ConnectionError, FetchError, HttpHeaders};

/// How far a transport may read ahead of the app.
const READ_AHEAD: usize = 256 * 1024;

/// How much may wait for an open connection to take it.
const BACKLOG: usize = 16 * 1024 * 1024;

pub(crate) enum Incoming {
    Opened {
        protocol: Option<String>,
        can_ping: bool,
        /// Whether the far end lasts until the server has read all that it took.
        confirms: bool,
    },
    Message(WebSocketMessage),
    /// Something came that is not a whole message, or a write that had to wait has gone on.
    SignOfLife,
    Ended(ConnectionError),
}

pub(crate) enum Outgoing {
    Message(WebSocketMessage),
    /// A message that means nothing to a later connection: a greeting or a heartbeat.
    Passing(WebSocketMessage),
    Ping,
}

impl Outgoing {
    pub(crate) fn into_message(self) -> Option<WebSocketMessage> {
        match self {
            Self::Message(message) | Self::Passing(message) => Some(message),
            Self::Ping => None,
        }
    }
}

/// The hook's end. Dropping it hangs up, and the transport then sends what is left.
pub(super) struct Link {
    pub(super) inbox: Channel<Incoming>,
    pub(super) outbox: Channel<Outgoing>,
    pub(super) finished: Channel<()>,
}

impl Link {
    pub(super) fn push(&self, outgoing: Outgoing) {
        let bytes = match &outgoing {
            Outgoing::Message(message) | Outgoing::Passing(message) => message.as_bytes().len(),
            Outgoing::Ping => 0,
        };
        self.outbox.push(outgoing, bytes);
    }

    pub(super) fn hang_up(&self) {
        self.inbox.close();
        self.outbox.close();
    }

    /// The messages that the far end has not taken, and that a later connection can send.
    pub(super) fn take_back(&self) -> impl Iterator<Item = WebSocketMessage> + use<> {
        self.outbox.take_all().filter_map(|left| match left {
            Outgoing::Message(message) => Some(message),
            Outgoing::Passing(_) | Outgoing::Ping => None,
        })
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.hang_up();
    }
}

/// The far end of one attempt to connect, which a [`WebSocketClient`](super::WebSocketClient) is
/// given. Dropping it cuts the connection. It is `Send`, and `Debug` shows no credentials.
///
/// ```
/// use composables::{hooks::*, prelude::*, testing};
/// use std::{sync::mpsc, time::Duration};
///
/// testing::app().run(|| {
///     let (arrive, peers) = mpsc::channel();
///     provide(WebSocketClient::from_fn(move |peer| arrive.send(peer).unwrap()));
///     let chat = use_websocket("wss://example.com/chat");
///     chat.send_text("anyone?").unwrap();
///     testing::advance(Duration::ZERO);
///
///     let peer = peers.try_recv().unwrap();
///     peer.accept();
///     peer.send("welcome");
///     testing::advance(Duration::ZERO);
///     assert_eq!(chat.latest.get(), Some("welcome".into()));
///     assert_eq!(peer.try_receive(), Some("anyone?".into()));
/// });
/// ```
pub struct WebSocketPeer {
    url: String,
    headers: HttpHeaders,
    protocols: Vec<String>,
    pub(crate) max_message: usize,
    pub(crate) inbox: Channel<Incoming>,
    pub(crate) outbox: Channel<Outgoing>,
    pub(crate) finished: Channel<()>,
}

/// An example in which `peer` is the far end of `socket`, which has the given options.
macro_rules! example {
    ($options:literal, $code:literal) => {
        concat!(
            "```\n# use composables::{hooks::*, prelude::*, testing};\n",
            "# testing::app().block_on(async {\n",
            "# let settle = || testing::advance(std::time::Duration::ZERO);\n",
            "# let (arrive, peers) = std::sync::mpsc::channel();\n",
            "# provide(WebSocketClient::from_fn(move |peer| arrive.send(peer).unwrap()));\n",
            "# let socket = use_websocket_with(\"wss://example.com\", WebSocketOptions::new()",
            $options,
            ");\n# settle();\n# let peer = peers.try_recv().unwrap();\n",
            $code,
            "\n# });\n```",
        )
    };
}

impl WebSocketPeer {
    pub(super) fn new(
        url: String,
        headers: HttpHeaders,
        protocols: Vec<String>,
        max_message: usize,
    ) -> (Self, Link) {
        let link = Link {
            inbox: Channel::new(READ_AHEAD),
            outbox: Channel::new(BACKLOG),
            finished: Channel::new(0),
        };
        let peer = Self {
            url,
            headers,
            protocols,
            max_message,
            inbox: link.inbox.clone(),
            outbox: link.outbox.clone(),
            finished: link.finished.clone(),
        };
        (peer, link)
    }

    /// The URL that was asked for.
    ///
    #[doc = example!("", r#"assert_eq!(peer.url(), "wss://example.com");"#)]
    #[must_use]
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The option `headers`.
    ///
    #[doc = example!(r#".headers(HttpHeaders::new().with("X-Room", "7"))"#, r#"assert_eq!(peer.headers().get("x-room"), Some("7"));"#)]
    #[must_use]
    pub fn headers(&self) -> &HttpHeaders {
        &self.headers
    }

    /// The option `protocols`.
    ///
    #[doc = example!(r#".protocols(["chat"])"#, r#"assert_eq!(peer.protocols(), ["chat"]);"#)]
    #[must_use]
    pub fn protocols(&self) -> &[String] {
        &self.protocols
    }

    /// Opens the connection, with the first of the [`protocols`](Self::protocols) if there are any.
    ///
    #[doc = example!("", r#"peer.accept();
settle();
assert_eq!(socket.status.get(), ConnectionStatus::Open);"#)]
    pub fn accept(&self) {
        let opened = Incoming::Opened {
            protocol: self.protocols.first().cloned(),
            can_ping: false,
            confirms: false,
        };
        self.report(opened, 0);
    }

    /// Sends a message to the hook, after [`accept`](Self::accept). It never waits.
    ///
    #[doc = example!("", r#"peer.accept();
peer.send("hello");
settle();
assert_eq!(socket.latest.get(), Some("hello".into()));"#)]
    pub fn send(&self, message: impl Into<WebSocketMessage>) {
        let message = message.into();
        let bytes = message.as_bytes().len();
        self.report(Incoming::Message(message), bytes);
    }

    /// The next message from the hook, or `None` once the connection is closed and all are read.
    ///
    #[doc = example!("", r#"peer.accept();
socket.send_text("hello").unwrap();
assert_eq!(peer.receive().await, Some("hello".into()));"#)]
    pub async fn receive(&self) -> Option<WebSocketMessage> {
        self.outbox.next().await?.into_message()
    }

    /// The next message from the hook, if one is waiting.
    ///
    #[doc = example!("", r#"assert_eq!(peer.try_receive(), None);"#)]
    #[must_use]
    pub fn try_receive(&self) -> Option<WebSocketMessage> {
        self.outbox.pop()?.into_message()
    }

    /// Closes the connection as a server does, with a close code.
    ///
    #[doc = example!("", r#"peer.close(1001, "going away");
settle();
assert!(matches!(socket.error.get(), Some(ConnectionError::Closed { code: 1001, .. })));"#)]
    pub fn close(&self, code: u16, reason: &str) {
        let reason = redact::message(reason, &self.url);
        self.end(ConnectionError::Closed { code, reason });
    }

    /// Ends the attempt or the connection with a transient [`ConnectionError::Network`].
    ///
    #[doc = example!("", r#"peer.fail("refused");
settle();
assert_eq!(socket.status.get(), ConnectionStatus::Reconnecting);"#)]
    pub fn fail(&self, reason: impl fmt::Display) {
        self.refuse(FetchError::network(
            &self.url,
            &reason.to_string(),
            Outlook::UNKNOWN,
        ));
    }

    /// Whether either end has closed the connection, or given the attempt up.
    ///
    #[doc = example!("", r#"socket.close();
assert!(peer.is_closed());"#)]
    #[must_use]
    pub fn is_closed(&self) -> bool {
        self.outbox.is_closed()
    }

    /// For a transport that keeps this peer until the server has answered its close.
    pub(crate) fn open(&self, protocol: Option<String>, can_ping: bool) {
        let opened = Incoming::Opened {
            protocol,
            can_ping,
            confirms: true,
        };
        self.report(opened, 0);
    }

    pub(crate) fn show_life(&self) {
        if self.inbox.is_empty() {
            self.report(Incoming::SignOfLife, 0);
        }
    }

    pub(crate) fn refuse(&self, error: FetchError) {
        self.end(ConnectionError::from_fetch(&self.url, error));
    }

    pub(crate) fn end(&self, error: ConnectionError) {
        self.report(Incoming::Ended(error), 0);
        self.outbox.close();
        self.finished.close();
    }

    fn report(&self, incoming: Incoming, bytes: usize) {
        if !self.is_closed() {
            self.inbox.push(incoming, bytes);
        }
    }
}

impl Drop for WebSocketPeer {
    fn drop(&mut self) {
        self.fail("it was cut");
    }
}

impl fmt::Debug for WebSocketPeer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebSocketPeer")
            .field("url", &redact::url(&self.url))
            .field("headers", &self.headers)
            .finish_non_exhaustive()
    }
}
