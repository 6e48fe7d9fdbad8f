use std::time::Duration;

use serde::de::DeserializeOwned;

use super::{FetchError, HttpBody, HttpClient, HttpHeaders, HttpRequest, HttpResponse};
use crate::hooks::{Overlap, Resource, ResourceOptions, TimeLimit, use_resource_with};
use crate::prelude::*;

/// Fetches JSON from `url`, now and whenever the URL changes. Needs the feature `http`.
///
/// It is a [`use_resource`](crate::hooks::use_resource): a request that is overtaken, cancelled or
/// unmounted is dropped, and its connection closed. A status outside 2xx is an error. An empty body
/// reads as `null`, which suits `()` and `Option`.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// #[derive(Clone, serde::Deserialize)]
/// struct User {
///     name: String,
/// }
///
/// App::new().block_on(async {
/// #   provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, r#"{"name":"Ada"}"#))));
///     let id = signal(1);
///     let url = computed(move || format!("https://example.com/users/{}", id.get()));
///     let user = use_fetch::<User>(url);
///
///     user.settled().await;
///     assert_eq!(user.data.get().unwrap().name, "Ada");
/// });
/// ```
#[composable]
pub fn use_fetch<T: DeserializeOwned + 'static>(
    url: impl Into<ReadSignal<String>>,
    /// The request's method.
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
    #[default("GET")]
    method: impl Into<String>,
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
    #[default(HttpHeaders::new())]
    headers: impl Into<ReadSignal<HttpHeaders>>,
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
    #[default(HttpBody::default())]
    body: impl Into<ReadSignal<HttpBody>>,
    /// How long each attempt may take, to the last byte of its body, on the app's clock.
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
    #[default(Some(Duration::from_secs(30)))]
    timeout: Option<Duration>,
    /// The most bytes that the response's body may have, once decompressed.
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
    #[default(16 * 1024 * 1024)]
    max_body: usize,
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
    #[default(None)]
    decode: Option<impl Fn(HttpResponse) -> Result<T, FetchError> + 'static>,
    /// As [`ResourceOptions::overlap`].
    #[default(Overlap::Latest)]
    overlap: Overlap,
    /// As [`ResourceOptions::debounce`].
    #[default(None)]
    debounce: Option<Duration>,
    /// As [`RequestOptions::throttle`](crate::hooks::RequestOptions::throttle).
    #[default(None)]
    throttle: Option<Duration>,
    /// As [`RequestOptions::poll`](crate::hooks::RequestOptions::poll).
    #[default(None)]
    poll: Option<Duration>,
    /// As [`RequestOptions::retry`](crate::hooks::RequestOptions::retry).
    #[default(0)]
    retry: u32,
    /// As [`RequestOptions::retry_if`](crate::hooks::RequestOptions::retry_if).
    #[default(FetchError::is_transient)]
    retry_if: impl Fn(&FetchError) -> bool + 'static,
    /// As [`RequestOptions::backoff`](crate::hooks::RequestOptions::backoff).
    #[default(Duration::from_secs(1))]
    backoff: Duration,
    /// As [`RequestOptions::ready`](crate::hooks::RequestOptions::ready).
    #[default(true)]
    ready: impl Into<ReadSignal<bool>>,
    /// As [`RequestOptions::on_success`](crate::hooks::RequestOptions::on_success).
    #[default(|_| ())]
    on_success: impl Fn(&T) + 'static,
    /// As [`RequestOptions::on_error`](crate::hooks::RequestOptions::on_error).
    #[default(|_| ())]
    on_error: impl Fn(&FetchError) + 'static,
) -> Resource<T, FetchError> {
    let (client, method, wants_json) = (HttpClient::current(), method.into(), decode.is_none());
    let fetch = async move |(url, headers, body): (String, HttpHeaders, HttpBody)| {
        let mut request = HttpRequest::new(&method, url);
        (request.headers, request.body, request.max_body) = (headers, body, max_body);
        if wants_json {
            request.headers.default_to("accept", "application/json");
        }
        let response = client.fetch(request).await?;
        match &decode {
            Some(decode) => decode(response),
            None => response.json(),
        }
    };
    let options = ResourceOptions::new()
        .timeout(timeout.map_or_else(TimeLimit::none, |limit| {
            (limit, FetchError::Timeout { limit }).into()
        }))
        .overlap(overlap)
        .debounce(debounce)
        .throttle(throttle)
        .poll(poll)
        .retry(retry)
        .retry_if(retry_if)
        .backoff(backoff)
        .ready(ready.into())
        .on_success(on_success)
        .on_error(on_error);
    use_resource_with((url.into(), headers.into(), body.into()), fetch, options)
}

/// [`use_fetch`] for text, decoded as [`HttpResponse::text`] does.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// # provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, "Welcome"))));
/// let notice = use_fetch_text("https://example.com/notice.txt");
/// notice.settled().await;
/// assert_eq!(notice.data.get().unwrap(), "Welcome");
/// # });
/// ```
#[composable]
pub fn use_fetch_text(url: impl Into<ReadSignal<String>>) -> Resource<String, FetchError> {
    use_fetch_text_with(url, FetchOptions::new())
}

/// [`use_fetch_text`] with the given [`FetchOptions`], of which it sets `decode`.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// # provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, "pong"))));
/// let options = FetchOptions::new().method("POST").body(HttpBody::text("ping"));
/// let answer = use_fetch_text_with("https://example.com/ping", options);
/// answer.settled().await;
/// assert_eq!(answer.data.get().unwrap(), "pong");
/// # });
/// ```
#[composable]
pub fn use_fetch_text_with(
    url: impl Into<ReadSignal<String>>,
    options: FetchOptions<String>,
) -> Resource<String, FetchError> {
    use_fetch_with(url, options.decode(|response| response.text()))
}

/// [`use_fetch`] for the bytes of the body.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// # provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, b"\x89PNG"))));
/// let logo = use_fetch_bytes("https://example.com/logo.png");
/// logo.settled().await;
/// assert!(logo.data.get().unwrap().starts_with(b"\x89PNG"));
/// # });
/// ```
#[composable]
pub fn use_fetch_bytes(url: impl Into<ReadSignal<String>>) -> Resource<Vec<u8>, FetchError> {
    use_fetch_bytes_with(url, FetchOptions::new())
}

/// [`use_fetch_bytes`] with the given [`FetchOptions`], of which it sets `decode`.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// # provide(HttpClient::from_fn(async |_| Ok(HttpResponse::new(200, [0; 2000]))));
/// let options = FetchOptions::new().max_body(1000);
/// let icon = use_fetch_bytes_with("https://example.com/huge.png", options);
/// icon.settled().await;
/// assert!(matches!(icon.error.get(), Some(FetchError::TooLarge { .. })));
/// # });
/// ```
#[composable]
pub fn use_fetch_bytes_with(
    url: impl Into<ReadSignal<String>>,
    options: FetchOptions<Vec<u8>>,
) -> Resource<Vec<u8>, FetchError> {
    use_fetch_with(url, options.decode(|response| Ok(response.body)))
}
