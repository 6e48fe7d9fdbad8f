use std::fmt;
use std::time::Duration;

use super::request::DEFAULT_MAX_BODY;
use super::{FetchError, HttpBody, HttpHeaders, HttpResponse};
use crate::hooks::RequestOptions;
use crate::hooks::requests::options::forward_options;
use crate::prelude::*;

type Decoder<T> = Box<dyn Fn(HttpResponse) -> Result<T, FetchError>>;

/// The options of [`use_fetch_with`](super::use_fetch_with): what to send, and those of a request.
#[must_use]
pub struct FetchOptions<T> {
    pub(super) method: String,
    pub(super) headers: Box<dyn FnOnce() -> ReadSignal<HttpHeaders>>,
    pub(super) body: Box<dyn FnOnce() -> ReadSignal<HttpBody>>,
    pub(super) timeout: Option<Duration>,
    pub(super) max_body: usize,
    pub(super) decode: Option<Decoder<T>>,
    pub(super) request: RequestOptions<(), T, FetchError>,
}

impl<T> FetchOptions<T> {
    /// Every option at its default.
    pub fn new() -> Self {
        Self {
            method: "GET".into(),
            headers: Box::new(|| HttpHeaders::new().into()),
            body: Box::new(|| HttpBody::default().into()),
            timeout: Some(Duration::from_secs(30)),
            max_body: DEFAULT_MAX_BODY,
            decode: None,
            request: RequestOptions::new(),
        }
    }

    /// The request's method, by default GET.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |request| Ok(HttpResponse::new(200, request.method))));
    /// let echo = use_fetch_text_with("/", FetchOptions::new().method("DELETE"));
    /// echo.settled().await;
    /// assert_eq!(echo.data.get().unwrap(), "DELETE");
    /// # });
    /// ```
    pub fn method(mut self, method: impl Into<String>) -> Self {
        self.method = method.into();
        self
    }

    /// The request's headers. A change fetches again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |request| {
    ///     Ok(HttpResponse::new(200, request.headers.get("Accept-Language").unwrap()))
    /// }));
    /// let headers = HttpHeaders::new().with("Accept-Language", "fr");
    /// let echo = use_fetch_text_with("/", FetchOptions::new().headers(headers));
    /// echo.settled().await;
    /// assert_eq!(echo.data.get().unwrap(), "fr");
    /// # });
    /// ```
    pub fn headers(mut self, headers: impl Into<ReadSignal<HttpHeaders>> + 'static) -> Self {
        self.headers = Box::new(|| headers.into());
        self
    }

    /// The request's body, for a method other than GET or HEAD. A change fetches again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |request| {
    ///     Ok(HttpResponse::new(200, request.body.as_bytes()))
    /// }));
    /// let options = FetchOptions::new().method("POST").body(HttpBody::json(&42));
    /// let answer = use_fetch_with::<u32>("/", options);
    /// answer.settled().await;
    /// assert_eq!(answer.data.get(), Some(42));
    /// # });
    /// ```
    pub fn body(mut self, body: impl Into<ReadSignal<HttpBody>> + 'static) -> Self {
        self.body = Box::new(|| body.into());
        self
    }

    /// How long each attempt may take, to the last byte of its body, on the app's clock. By
    /// default 30 seconds.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// provide(HttpClient::from_fn(async |_| std::future::pending().await));
    /// let options = FetchOptions::new().timeout(Duration::from_secs(5));
    /// let answer = use_fetch_with::<u32>("/", options);
    /// advance(Duration::from_secs(5));
    /// assert!(matches!(answer.error.get(), Some(FetchError::Timeout { .. })));
    /// # });
    /// ```
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.timeout = timeout.into();
        self
    }

    /// The most bytes that the response's body may have, once decompressed. By default 16 MiB.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, "12345"))));
    /// let options = FetchOptions::new().max_body(4);
    /// let answer = use_fetch_with::<u32>("/", options);
    /// answer.settled().await;
    /// assert!(matches!(answer.error.get(), Some(FetchError::TooLarge { .. })));
    /// # });
    /// ```
    pub fn max_body(mut self, max_body: usize) -> Self {
        self.max_body = max_body;
        self
    }

    /// Makes the data from a 2xx response, in place of [`HttpResponse::json`].
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(201, ""))));
    /// let options = FetchOptions::new().decode(|response| Ok(response.status));
    /// let answer = use_fetch_with::<u16>("/", options);
    /// answer.settled().await;
    /// assert_eq!(answer.data.get(), Some(201));
    /// # });
    /// ```
    pub fn decode(
        mut self,
        decode: impl Fn(HttpResponse) -> Result<T, FetchError> + 'static,
    ) -> Self {
        self.decode = Some(Box::new(decode));
        self
    }

    /// Which failures are worth another attempt.
    ///
    /// By default those that are [transient](FetchError::is_transient), except where a request that
    /// is not idempotent [may have arrived](FetchError::may_have_arrived). A POST or PATCH counts as
    /// idempotent if it has an `Idempotency-Key` header. This option replaces both tests.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let calls = signal(0);
    /// provide(HttpClient::from_fn(async move |_| {
    ///     calls.update(|n| *n += 1);
    ///     Ok(HttpResponse::new(503, ""))
    /// }));
    /// // This POST only reads, so it is safe to repeat.
    /// let options = FetchOptions::new().method("POST").retry(2);
    /// use_fetch_text_with("/search", options.retry_if(FetchError::is_transient));
    /// advance(Duration::from_secs(60));
    /// assert_eq!(calls.get(), 3);
    /// # });
    /// ```
    pub fn retry_if(mut self, retry_if: impl Fn(&FetchError) -> bool + 'static) -> Self {
        self.request = self.request.retry_if(retry_if);
        self
    }

    forward_options!(T, FetchError);
}

impl<T> Default for FetchOptions<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for FetchOptions<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FetchOptions")
            .field("method", &self.method)
            .field("timeout", &self.timeout)
            .field("max_body", &self.max_body)
            .field("request", &self.request)
            .finish_non_exhaustive()
    }
}
