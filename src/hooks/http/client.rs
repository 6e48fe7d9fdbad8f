use std::error::Error;
use std::fmt;
use std::pin::Pin;
use std::rc::Rc;

use super::error::{Outlook, causes};
use super::retry;
use super::{FetchError, HttpRequest, HttpResponse, platform, redact};
use crate::hooks::requests::attempts::note_write;
use crate::prelude::*;

/// What carries requests to a server. Implement it to put another HTTP library, or a fake, under
/// [`HttpClient::new`].
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().block_on(async {
/// # use std::error::Error;
/// struct Teapot;
///
/// impl HttpTransport for Teapot {
///     async fn send(&self, _: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
///         Ok(HttpResponse::new(418, ""))
///     }
/// }
///
/// provide(HttpClient::new(Teapot));
/// let coffee = use_fetch_text("/coffee");
/// coffee.settled().await;
/// assert_eq!(coffee.error.get().unwrap().status(), Some(418));
/// # });
/// ```
pub trait HttpTransport: 'static {
    /// Sends a request that is known to be well-formed, follows redirects, and gives the response,
    /// whatever its status, with the body decompressed.
    ///
    /// It may stop reading once it has more than [`max_body`](HttpRequest::max_body) bytes. Dropping
    /// the future should abort the request. A [`FetchError`] is passed on as it is, and any other
    /// error becomes a [`FetchError::Network`] that is transient, and may have arrived.
    ///
    /// A request from [`use_event_source`](super::use_event_source) has a
    /// [`sink`](HttpRequest::sink), to hand the body to as it arrives.
    ///
    /// ```
    /// use composables::{hooks::*, prelude::*};
    /// use std::error::Error;
    ///
    /// /// Adds a token to every request.
    /// struct SignedIn(HttpClient);
    ///
    /// impl HttpTransport for SignedIn {
    ///     async fn send(&self, mut request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
    ///         request.headers.set("Authorization", "Bearer 123");
    ///         Ok(self.0.send(request).await?)
    ///     }
    /// }
    ///
    /// App::new().run(|| provide(HttpClient::new(SignedIn(HttpClient::current()))));
    /// ```
    fn send(
        &self,
        request: HttpRequest,
    ) -> impl Future<Output = Result<HttpResponse, Box<dyn Error>>>;
}

type Sending = Pin<Box<dyn Future<Output = Result<HttpResponse, Box<dyn Error>>>>>;

/// What [`use_fetch`](super::use_fetch) sends its requests through. Each app has one built in;
/// [`provide`] another to replace it. Clones share their connections.
#[derive(Clone)]
pub struct HttpClient(Rc<dyn Fn(HttpRequest) -> Sending>);

#[store]
pub(super) fn use_built_in_transport() -> platform::Transport {
    platform::Transport::default()
}

#[store]
fn use_built_in_client() -> HttpClient {
    HttpClient::new(use_built_in_transport())
}

impl HttpClient {
    /// The nearest client that is provided, or else the app's own.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let client = HttpClient::current();
    /// let delete = use_request(async move |id: u32| {
    ///     let url = format!("https://example.com/posts/{id}");
    ///     client.fetch(HttpRequest::new("DELETE", url)).await
    /// });
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// Outside any scope.
    #[must_use]
    #[track_caller]
    pub fn current() -> Self {
        match inject() {
            Some(provided) => provided,
            None => use_built_in_client(),
        }
    }

    /// A client on the given transport.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::error::Error;
    /// struct Offline;
    ///
    /// impl HttpTransport for Offline {
    ///     async fn send(&self, _: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
    ///         Err("no network".into())
    ///     }
    /// }
    ///
    /// App::new().run(|| provide(HttpClient::new(Offline)));
    /// ```
    #[must_use]
    pub fn new(transport: impl HttpTransport) -> Self {
        Self::from_fn(async move |request| transport.send(request).await)
    }

    /// A client whose [transport](HttpTransport::send) is a closure.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// provide(HttpClient::from_fn(async |request| match request.url.as_str() {
    ///     "/answer" => Ok(HttpResponse::new(200, "42")),
    ///     _ => Ok(HttpResponse::new(404, "")),
    /// }));
    ///
    /// let answer = use_fetch::<u32>("/answer");
    /// answer.settled().await;
    /// assert_eq!(answer.data.get(), Some(42));
    /// # });
    /// ```
    #[must_use]
    pub fn from_fn(
        send: impl AsyncFn(HttpRequest) -> Result<HttpResponse, Box<dyn Error>> + 'static,
    ) -> Self {
        let send = Rc::new(send);
        Self(Rc::new(move |request| {
            let send = send.clone();
            Box::pin(async move { send(request).await })
        }))
    }

    /// Sends one request, and gives the response whatever its status. It has no time limit.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// # let client = HttpClient::from_fn(async |_| Ok(HttpResponse::new(404, "")));
    /// let response = client.send(HttpRequest::new("HEAD", "https://example.com/gone")).await;
    /// assert_eq!(response.unwrap().status, 404);
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// If the request is malformed, the network fails, or the body of a 2xx response is too large.
    /// Any other response's body is cut to the limit, or left out if it is damaged, so that its
    /// status still gets through.
    pub async fn send(&self, request: HttpRequest) -> Result<HttpResponse, FetchError> {
        let request = request.checked()?;
        if !retry::is_read(&request) {
            note_write();
        }
        let (url, limit) = (request.url.clone(), request.max_body);
        let mut response = (self.0)(request)
            .await
            .map_err(|error| explain(error, &url))?;
        if response.body.len() > limit && response.is_success() {
            let url = redact::url(&url);
            return Err(FetchError::TooLarge { url, limit });
        }
        response.body.truncate(limit);
        Ok(response)
    }

    /// As [`send`](Self::send), but a status outside 2xx is an error.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// # let client = HttpClient::from_fn(async |_| Ok(HttpResponse::new(404, "")));
    /// let response = client.fetch(HttpRequest::new("GET", "https://example.com/gone")).await;
    /// assert_eq!(response.unwrap_err().status(), Some(404));
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// As `send`, and [`FetchError::Status`].
    pub async fn fetch(&self, request: HttpRequest) -> Result<HttpResponse, FetchError> {
        let url = redact::url(&request.url);
        let response = self.send(request).await?;
        if response.is_success() {
            return Ok(response);
        }
        Err(FetchError::Status {
            url,
            status: response.status,
            response,
        })
    }
}

fn explain(error: Box<dyn Error>, url: &str) -> FetchError {
    match error.downcast() {
        Ok(ours) => *ours,
        Err(other) => FetchError::network(url, &causes(&*other), Outlook::UNKNOWN),
    }
}

impl fmt::Debug for HttpClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpClient").finish_non_exhaustive()
    }
}
