use serde::de::DeserializeOwned;

use super::{FetchError, FetchOptions, HttpBody, HttpClient, HttpHeaders, HttpRequest, retry};
use crate::hooks::{Resource, ResourceOptions, TimeLimit, use_resource_with};
use crate::prelude::*;

/// Fetches JSON from `url`, now and whenever the URL changes. Needs the feature `http`.
///
/// It is a [`use_resource`](crate::hooks::use_resource): a request that is overtaken, cancelled or
/// unmounted is dropped, and its connection closed. A status outside 2xx is an error. An empty body
/// reads as `null`, which suits `()` and `Option`. For [`FetchOptions`], see [`use_fetch_with`].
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
#[track_caller]
pub fn use_fetch<T: DeserializeOwned + 'static>(
    url: impl Into<ReadSignal<String>>,
) -> Resource<T, FetchError> {
    use_fetch_with(url, FetchOptions::new())
}

/// [`use_fetch`] with the given [`FetchOptions`], whose methods have each option's details and
/// examples.
///
/// A retry or a poll waits for a failing response's `Retry-After`, up to five minutes. If it asks
/// for more, there is no retry.
#[composable]
#[track_caller]
pub fn use_fetch_with<T: DeserializeOwned + 'static>(
    url: impl Into<ReadSignal<String>>,
    options: FetchOptions<T>,
) -> Resource<T, FetchError> {
    let FetchOptions {
        method,
        headers,
        body,
        timeout,
        max_body,
        decode,
        mut request,
    } = options;
    // Of the attempt that was made last. The headers are live, so each has its own.
    let is_idempotent = stored(true);
    let attempts = &mut request.settings.attempts;
    attempts.retry_after = FetchError::retry_after;
    attempts.may_repeat = Box::new(move || is_idempotent.get());
    attempts.retry_if.get_or_insert(Box::new(move |error| {
        error.is_transient() && (is_idempotent.get() || !error.may_have_arrived())
    }));
    let options =
        ResourceOptions { request }.timeout(timeout.map_or_else(TimeLimit::none, |limit| {
            (limit, FetchError::Timeout { limit }).into()
        }));

    let client = HttpClient::current();
    let fetch = async move |(url, headers, body): (String, HttpHeaders, HttpBody)| {
        let mut request = HttpRequest::new(&method, url);
        (request.headers, request.body, request.max_body) = (headers, body, max_body);
        if decode.is_none() {
            request.headers.default_to("accept", "application/json");
        }
        is_idempotent.set(retry::is_idempotent(&request));
        let response = client.fetch(request).await?;
        match &decode {
            Some(decode) => decode(response),
            None => response.json(),
        }
    };
    use_resource_with((url.into(), headers(), body()), fetch, options)
}

/// [`use_fetch`] for text, decoded as [`HttpResponse::text`](super::HttpResponse::text) does.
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
#[track_caller]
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
#[track_caller]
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
#[track_caller]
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
#[track_caller]
pub fn use_fetch_bytes_with(
    url: impl Into<ReadSignal<String>>,
    options: FetchOptions<Vec<u8>>,
) -> Resource<Vec<u8>, FetchError> {
    use_fetch_with(url, options.decode(|response| Ok(response.body)))
}
