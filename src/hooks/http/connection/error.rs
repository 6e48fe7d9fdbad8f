use std::time::Duration;
use std::{error, fmt};

use crate::hooks::http::error::{Outlook, is_transient_status};
use crate::hooks::http::{FetchError, HttpResponse, redact, retry};

/// What went wrong with a socket or an event source.
///
/// Neither `Display` nor `Debug` shows a header's value, a body or a message, and each `url` is
/// without its user, password, query and fragment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConnectionError {
    /// The URL, a header or a subprotocol is malformed. Nothing was sent.
    #[non_exhaustive]
    InvalidRequest {
        /// What is wrong.
        reason: String,
    },
    /// The connection could not be made, or was cut.
    #[non_exhaustive]
    Network {
        /// What was asked for.
        url: String,
        /// The cause, as far as the platform tells it.
        reason: String,
        #[doc(hidden)]
        outlook: Outlook,
    },
    /// The server refused, with this status.
    #[non_exhaustive]
    Status {
        /// What was asked for.
        url: String,
        /// The status code.
        status: u16,
        /// The response. A socket's has no body.
        response: HttpResponse,
    },
    /// The server does not speak the protocol, or broke its rules.
    #[non_exhaustive]
    Protocol {
        /// What was asked for.
        url: String,
        /// What is wrong.
        reason: String,
    },
    /// Connecting took longer than the option `timeout`.
    #[non_exhaustive]
    Timeout {
        /// The time that was allowed.
        limit: Duration,
    },
    /// The server left a heartbeat unanswered, or sent nothing for the option `idle_timeout`.
    #[non_exhaustive]
    Silent {
        /// The time that was allowed.
        limit: Duration,
    },
    /// The server sent a message or an event that is larger than the option `max_message`.
    #[non_exhaustive]
    TooLarge {
        /// The bytes that were allowed.
        limit: usize,
    },
    /// The server closed the socket.
    #[non_exhaustive]
    Closed {
        /// Its close code, or 1005 if it gave none.
        code: u16,
        /// Its own words, which may be empty.
        reason: String,
    },
    /// A socket refused to send a message, since too many are waiting.
    #[non_exhaustive]
    QueueFull,
}

impl ConnectionError {
    /// The HTTP status, if that is the failure.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(401, ""))));
    /// let news = use_event_source("/news");
    /// testing::advance(std::time::Duration::ZERO);
    /// assert_eq!(news.error.get().unwrap().status(), Some(401));
    /// # });
    /// ```
    #[must_use]
    pub fn status(&self) -> Option<u16> {
        match self {
            Self::Status { status, .. } => Some(*status),
            _ => None,
        }
    }

    /// Whether another attempt could go better, which by default decides whether one is made. It
    /// could after a timeout, a silence, a close with any code but 1008 (policy violation), and a
    /// status or a network failure that is [transient for a fetch](FetchError::is_transient).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # testing::app().run(|| {
    /// provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(503, ""))));
    /// let news = use_event_source("/news");
    /// testing::advance(std::time::Duration::ZERO);
    /// assert!(news.error.get().unwrap().is_transient());
    /// # });
    /// ```
    #[must_use]
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Network { outlook, .. } => !outlook.is_lasting,
            Self::Status { status, .. } => is_transient_status(*status),
            Self::Closed { code, .. } => *code != 1008,
            Self::Timeout { .. } | Self::Silent { .. } | Self::QueueFull => true,
            Self::InvalidRequest { .. } | Self::Protocol { .. } | Self::TooLarge { .. } => false,
        }
    }

    pub(super) fn retry_after(&self) -> Option<Duration> {
        match self {
            Self::Status { response, .. } => retry::asked_wait(&response.headers),
            _ => None,
        }
    }

    pub(crate) fn refused(url: &str, response: HttpResponse) -> Self {
        Self::Status {
            url: redact::url(url),
            status: response.status,
            response,
        }
    }

    pub(crate) fn protocol(url: &str, reason: impl fmt::Display) -> Self {
        Self::Protocol {
            url: redact::url(url),
            reason: redact::message(&reason.to_string(), url),
        }
    }

    pub(crate) fn from_fetch(url: &str, error: FetchError) -> Self {
        match error {
            FetchError::InvalidRequest { reason } => Self::InvalidRequest { reason },
            FetchError::Network {
                reason, outlook, ..
            } => Self::Network {
                url: redact::url(url),
                reason,
                outlook,
            },
            FetchError::Timeout { limit } => Self::Timeout { limit },
            FetchError::TooLarge { limit, .. } => Self::TooLarge { limit },
            FetchError::Status { response, .. } => Self::refused(url, response),
            undecodable @ FetchError::Decode { .. } => Self::protocol(url, undecodable),
        }
    }
}

impl fmt::Display for ConnectionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidRequest { reason } => write!(f, "no connection was tried: {reason}"),
            Self::Network { url, reason, .. } => {
                write!(f, "the connection to {url} failed: {reason}")
            }
            Self::Status { url, status, .. } => write!(f, "{url} answered with status {status}"),
            Self::Protocol { url, reason } => write!(f, "{url} broke the protocol: {reason}"),
            Self::Timeout { limit } => write!(
                f,
                "connecting timed out after {limit:?} (the option `timeout`)"
            ),
            Self::Silent { limit } => write!(f, "the server has been silent for {limit:?}"),
            Self::TooLarge { limit } => write!(
                f,
                "the server sent a message larger than the limit of {limit} bytes (the option \
                 `max_message`)"
            ),
            Self::Closed { code, reason } if reason.is_empty() => {
                write!(f, "the server closed the socket with code {code}")
            }
            Self::Closed { code, reason } => {
                write!(
                    f,
                    "the server closed the socket with code {code}: {reason:?}"
                )
            }
            Self::QueueFull => f.write_str("a message was not sent: the queue is full"),
        }
    }
}

impl error::Error for ConnectionError {}
