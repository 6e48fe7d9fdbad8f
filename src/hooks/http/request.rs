use std::fmt;

use super::headers::is_token;
use super::{FetchError, HttpBody, HttpHeaders, HttpSink, redact};

pub(super) const DEFAULT_MAX_BODY: usize = 16 * 1024 * 1024;

/// A request for an [`HttpClient`](super::HttpClient). `Debug` shows no credentials.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct HttpRequest {
    /// The method. It is sent in upper case.
    pub method: String,
    /// The URL. In a browser it may be relative to the page.
    pub url: String,
    /// The headers.
    pub headers: HttpHeaders,
    /// The body.
    pub body: HttpBody,
    /// The most bytes that the response's body may have, once decompressed.
    pub max_body: usize,
    /// Where to hand a 2xx response as it arrives, if its body may never end. `max_body` does not
    /// limit what goes there, only what a transport may hold on the way.
    pub sink: Option<HttpSink>,
}

impl HttpRequest {
    /// A request with no headers and no body, whose response may have 16 MiB.
    ///
    /// ```
    /// # use composables::hooks::{HttpBody, HttpRequest};
    /// let mut request = HttpRequest::new("PUT", "https://example.com/volume");
    /// request.headers.set("If-Match", "\"3\"");
    /// request.body = HttpBody::json(&11);
    /// ```
    #[must_use]
    pub fn new(method: impl Into<String>, url: impl Into<String>) -> Self {
        Self {
            method: method.into(),
            url: url.into(),
            headers: HttpHeaders::new(),
            body: HttpBody::default(),
            max_body: DEFAULT_MAX_BODY,
            sink: None,
        }
    }

    /// The request as a transport gets it. The rules are the same on every platform.
    pub(super) fn checked(mut self) -> Result<Self, FetchError> {
        self.method.make_ascii_uppercase();
        let Self { method, body, .. } = &self;
        if self.url.trim().is_empty() {
            return Err(FetchError::invalid("the URL is empty"));
        }
        if !is_token(method) {
            return Err(FetchError::invalid(format!("{method:?} is not a method")));
        }
        if let Some(reason) = &body.error {
            return Err(FetchError::invalid(reason));
        }
        if matches!(&**method, "GET" | "HEAD") && !body.as_bytes().is_empty() {
            let reason = format!("a {method} request cannot have a body: set `method`");
            return Err(FetchError::invalid(reason));
        }
        self.headers.check()?;
        if let Some(content_type) = body.content_type {
            self.headers.default_to("content-type", content_type);
        }
        Ok(self)
    }
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest")
            .field("method", &self.method)
            .field("url", &redact::url(&self.url))
            .field("headers", &self.headers)
            .field("body", &self.body)
            .field("max_body", &self.max_body)
            .finish()
    }
}
