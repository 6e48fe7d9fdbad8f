//! Requests through reqwest, on tokio.

mod body;
mod bypass;
mod clients;
mod failure;
mod inflate;
mod proxy;
mod redirect;
#[cfg(feature = "websocket")]
mod socket;
mod tls;

use std::error::Error;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use composables_runtime::__private::io_runtime;
use reqwest::{Method, Request, Url};
use tokio::task::AbortHandle;

use self::clients::Clients;
use super::error::{Outlook, causes};
use super::{FetchError, HttpRequest, HttpResponse, HttpTransport, redact};

/// The most that hyper takes.
const LONGEST_URL: usize = 65_534;

type Failure = Box<dyn Error + Send + Sync>;

/// The clients are made by the first request, since reading the system's certificates takes a while.
#[derive(Clone, Default)]
pub(super) struct Transport(Arc<OnceLock<Result<Clients, String>>>);

impl Transport {
    fn clients(&self, url: &str) -> Result<&Clients, FetchError> {
        let clients = (self.0).get_or_init(|| Clients::new().map_err(|error| error.to_string()));
        (clients.as_ref()).map_err(|reason| FetchError::network(url, reason, Outlook::HOPELESS))
    }
}

impl HttpTransport for Transport {
    /// The work is a tokio task. Polled by the app, a download would get one chunk for each frame,
    /// and a handshake would hold a frame up.
    async fn send(&self, request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
        let transport = self.clone();
        let task = io_runtime().spawn(async move {
            let clients = transport.clients(&request.url)?;
            let incoming = redirect::follow(clients, prepare(clients, &request)?, &request.url);
            body::read(incoming.await?, &request).await
        });
        let _abort = AbortOnDrop(task.abort_handle());
        task.await?.map_err(|error| error as _)
    }
}

struct AbortOnDrop(AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

fn prepare(clients: &Clients, request: &HttpRequest) -> Result<Request, FetchError> {
    let method = Method::from_bytes(request.method.as_bytes()).map_err(FetchError::invalid)?;
    let expects_body = matches!(method, Method::POST | Method::PUT | Method::PATCH);
    let mut url = parse(&request.url)?;
    // reqwest would send the URL's user as a second header.
    if request.headers.get("authorization").is_some() {
        _ = (url.set_username(""), url.set_password(None));
    }
    let mut outgoing = clients.reaching(&url).request(method, url);
    for (name, value) in request.headers.iter() {
        // As text it would have to be ASCII, which a `Last-Event-ID` need not be.
        outgoing = outgoing.header(name, value.as_bytes());
    }
    if request.headers.get("accept-encoding").is_none() {
        // A range of a compressed body could not be decompressed, and a server that compresses a
        // stream tends to hold it back.
        let is_range = request.headers.get("range").is_some();
        let accepted = if is_range || request.sink.is_some() {
            "identity"
        } else {
            "gzip, deflate"
        };
        outgoing = outgoing.header("accept-encoding", accepted);
    }
    if request.sink.is_some() && request.headers.get("cache-control").is_none() {
        outgoing = outgoing.header("cache-control", "no-cache");
    }
    let outgoing = match request.body.as_bytes() {
        // Some servers answer 411 without it, and a browser sends it.
        [] if expects_body => outgoing.header("content-length", "0"),
        [] => outgoing,
        bytes => outgoing.body(bytes.to_vec()),
    };
    let refuse = |error: reqwest::Error| FetchError::invalid(causes(&error.without_url()));
    outgoing.build().map_err(refuse)
}

fn parse(url: &str) -> Result<Url, FetchError> {
    let cause = match Url::parse(url) {
        Ok(url) if url.as_str().len() - url.fragment().map_or(0, str::len) > LONGEST_URL => {
            let reason = format!("the URL is longer than {LONGEST_URL} bytes, once encoded");
            return Err(FetchError::invalid(reason));
        }
        Ok(url) if matches!(url.scheme(), "http" | "https") => return Ok(url),
        Err(error) if url.contains("://") => error.to_string(),
        _ => "it must start with http:// or https://".to_owned(),
    };
    let url = redact::url(url);
    Err(FetchError::invalid(format!(
        "the URL {url:?} is invalid: {cause}"
    )))
}

pub(super) fn system_time() -> SystemTime {
    SystemTime::now()
}

/// `None` if the charset is unknown, and `Some(None)` if the bytes are not valid in it.
pub(super) fn decode(charset: &str, bytes: &[u8]) -> Option<Option<String>> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(charset.as_bytes())?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    Some(text.map(String::from))
}
