use std::time::Duration;
use std::{error, fmt, iter};

use super::{HttpResponse, redact, retry};

/// Why a fetch failed.
///
/// Neither `Display` nor `Debug` shows a header's value or a body, and each `url` is without its
/// user, password, query and fragment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FetchError {
    /// The URL, the method, a header or the body is malformed. Nothing was sent.
    #[non_exhaustive]
    InvalidRequest {
        /// What is wrong.
        reason: String,
    },
    /// No whole response came: the connection, TLS or a redirect failed, or the body was cut short.
    #[non_exhaustive]
    Network {
        /// What was asked for.
        url: String,
        /// The cause, as far as the platform tells it.
        reason: String,
        #[doc(hidden)]
        outlook: Outlook,
    },
    /// The response took longer than the option `timeout`.
    #[non_exhaustive]
    Timeout {
        /// The time that was allowed.
        limit: Duration,
    },
    /// The body is larger than the option `max_body`.
    #[non_exhaustive]
    TooLarge {
        /// What was asked for.
        url: String,
        /// The bytes that were allowed.
        limit: usize,
    },
    /// The status is outside 2xx.
    #[non_exhaustive]
    Status {
        /// What was asked for.
        url: String,
        /// The status code.
        status: u16,
        /// The response, with its headers and body.
        response: HttpResponse,
    },
    /// The body is in an unknown compression, or is not text, not JSON, or JSON of another shape.
    #[non_exhaustive]
    Decode {
        /// The field at fault, such as `users[2].name`, if the fault is in one.
        path: Option<String>,
        /// What is wrong.
        reason: String,
    },
}

/// What a network failure says about another attempt. Only this crate can name or read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outlook {
    pub(super) is_lasting: bool,
    pub(super) may_have_arrived: bool,
}

impl FetchError {
    /// The status, if that is the failure.
    ///
    /// ```
    /// # use composables::hooks::FetchError;
    /// let is_missing = |error: &FetchError| error.status() == Some(404);
    /// # assert!(!is_missing(&FetchError::decode("no")));
    /// ```
    #[must_use]
    pub fn status(&self) -> Option<u16> {
        self.response().map(|response| response.status)
    }

    /// The response, if its status is the failure.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// # provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(403, "members only"))));
    /// let page = use_fetch_text("https://example.com/club");
    /// page.settled().await;
    /// let error = page.error.get().unwrap();
    /// assert_eq!(error.response().unwrap().text().unwrap(), "members only");
    /// # });
    /// ```
    #[must_use]
    pub fn response(&self) -> Option<&HttpResponse> {
        match self {
            Self::Status { response, .. } => Some(response),
            _ => None,
        }
    }

    /// Whether another attempt could go better: after a timeout, the status 408 or 429, a 5xx other
    /// than 501 and 505, or a network failure that is not known to last, as a bad certificate or a
    /// loop of redirects does.
    ///
    /// ```
    /// # use composables::hooks::*;
    /// let options = FetchOptions::<String>::new()
    ///     .retry(3)
    ///     .retry_if(|error| error.is_transient() || error.status() == Some(409));
    /// ```
    #[must_use]
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Network { outlook, .. } => !outlook.is_lasting,
            Self::Timeout { .. } => true,
            _ => self.status().is_some_and(is_transient_status),
        }
    }

    /// Whether the server may have had the request. It is false only where that is certain, as
    /// after a refused connection, and then even a POST is safe to send again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let error = HttpClient::current().send(HttpRequest::new("POST", "")).await.unwrap_err();
    /// assert!(!error.may_have_arrived());
    /// # });
    /// ```
    #[must_use]
    pub fn may_have_arrived(&self) -> bool {
        match self {
            Self::InvalidRequest { .. } => false,
            Self::Network { outlook, .. } => outlook.may_have_arrived,
            _ => true,
        }
    }

    /// How long the response asks the client to wait, if it has a valid `Retry-After`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::time::Duration;
    /// # App::new().block_on(async {
    /// let client = HttpClient::from_fn(async |_| {
    ///     let mut response = HttpResponse::new(429, "");
    ///     response.headers.set("Retry-After", "90");
    ///     Ok(response)
    /// });
    /// let error = client.fetch(HttpRequest::new("GET", "/")).await.unwrap_err();
    /// assert_eq!(error.retry_after(), Some(Duration::from_secs(90)));
    /// # });
    /// ```
    #[must_use]
    pub fn retry_after(&self) -> Option<Duration> {
        retry::asked_wait(&self.response()?.headers)
    }

    /// A [`Decode`](Self::Decode) error, for a decoder of your own.
    ///
    /// ```
    /// # use composables::hooks::*;
    /// let options = FetchOptions::<f64>::new()
    ///     .decode(|response| response.text()?.trim().parse().map_err(FetchError::decode));
    /// ```
    #[must_use]
    pub fn decode(reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        Self::Decode { path: None, reason }
    }

    pub(super) fn invalid(reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        Self::InvalidRequest { reason }
    }

    pub(super) fn network(url: &str, reason: &str, outlook: Outlook) -> Self {
        Self::Network {
            url: redact::url(url),
            reason: redact::message(reason, url),
            outlook,
        }
    }
}

impl Outlook {
    pub(super) const UNKNOWN: Self = Self {
        is_lasting: false,
        may_have_arrived: true,
    };
    /// Nothing was sent, and nothing can be.
    pub(super) const HOPELESS: Self = Self {
        is_lasting: true,
        may_have_arrived: false,
    };
}

pub(super) fn is_transient_status(status: u16) -> bool {
    matches!(status, 408 | 429 | 500 | 502..=504 | 506..=599)
}

/// Puts an error's causes in one line, since the outermost alone seldom says what happened.
pub(super) fn causes(error: &dyn error::Error) -> String {
    let mut causes: Vec<_> = iter::successors(Some(error), |&error| error.source())
        .map(ToString::to_string)
        .collect();
    causes.dedup_by(|cause, outer| outer.contains(&*cause));
    causes.join(": ")
}

impl fmt::Display for FetchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidRequest { reason } => write!(f, "the request was not sent: {reason}"),
            Self::Network { url, reason, .. } => write!(f, "could not fetch {url}: {reason}"),
            Self::Timeout { limit } => {
                write!(
                    f,
                    "the request timed out after {limit:?} (the option `timeout`)"
                )
            }
            Self::TooLarge { url, limit } => write!(
                f,
                "the body from {url} is larger than the limit of {limit} bytes (the option \
                 `max_body`)"
            ),
            Self::Status { url, status, .. } => write!(f, "{url} answered with status {status}"),
            Self::Decode { path, reason } => match path {
                Some(path) => write!(f, "could not decode the body at `{path}`: {reason}"),
                None => write!(f, "could not decode the body: {reason}"),
            },
        }
    }
}

impl error::Error for FetchError {}
