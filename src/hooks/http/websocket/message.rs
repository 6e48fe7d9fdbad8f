use std::{error, fmt};

/// One whole message, to or from a socket. It converts from text and from bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WebSocketMessage {
    /// A text message.
    Text(String),
    /// A binary message.
    Bytes(Vec<u8>),
}

impl WebSocketMessage {
    /// The text, if it is a text message.
    ///
    /// ```
    /// # use composables::hooks::WebSocketMessage;
    /// assert_eq!(WebSocketMessage::from("hi").as_text(), Some("hi"));
    /// assert_eq!(WebSocketMessage::from(vec![1]).as_text(), None);
    /// ```
    #[must_use]
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Bytes(_) => None,
        }
    }

    /// The bytes of either kind.
    ///
    /// ```
    /// # use composables::hooks::WebSocketMessage;
    /// assert_eq!(WebSocketMessage::from("hi").as_bytes(), b"hi");
    /// ```
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

impl From<String> for WebSocketMessage {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for WebSocketMessage {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<Vec<u8>> for WebSocketMessage {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes)
    }
}

impl From<&[u8]> for WebSocketMessage {
    fn from(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.to_vec())
    }
}

/// Why a socket did not take a message, and that message, which `Debug` does not show.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WebSocketSendError {
    /// Too many messages are waiting: for a connection, or for a slow one.
    QueueFull(WebSocketMessage),
    /// The socket's scope has ended.
    Unmounted(WebSocketMessage),
}

impl WebSocketSendError {
    /// The message that was not sent.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let chat = use_websocket_with("wss://example.com", WebSocketOptions::new().max_queue(0));
    /// let error = chat.send_text("hello").unwrap_err();
    /// assert_eq!(error.into_message().as_text(), Some("hello"));
    /// # });
    /// ```
    #[must_use]
    pub fn into_message(self) -> WebSocketMessage {
        let (Self::QueueFull(message) | Self::Unmounted(message)) = self;
        message
    }
}

impl fmt::Display for WebSocketSendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::QueueFull(_) => "the message was not sent: the queue is full",
            Self::Unmounted(_) => "the message was not sent: the socket's scope has ended",
        })
    }
}

impl fmt::Debug for WebSocketSendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::QueueFull(_) => "QueueFull(..)",
            Self::Unmounted(_) => "Unmounted(..)",
        })
    }
}

impl error::Error for WebSocketSendError {}
