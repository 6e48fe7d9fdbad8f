//! Requests through reqwest, on tokio.

mod clients;
mod redirect;
mod tls;

use std::error::Error;
use std::sync::{Arc, OnceLock};

use reqwest::{Method, Request, Url};
use tokio::runtime::Handle;
use tokio::task::AbortHandle;

use self::clients::Clients;
use super::{FetchError, HttpRequest, HttpResponse, HttpTransport, redact};

type Failure = Box<dyn Error + Send + Sync>;

/// The clients are made by the first request, since reading the system's certificates takes a while.
#[derive(Default)]
pub(super) struct Transport(Arc<OnceLock<Result<Clients, String>>>);

impl HttpTransport for Transport {
    /// The work is a tokio task. Polled by the app, a download would get one chunk for each frame,
    /// and a handshake would hold a frame up.
    async fn send(&self, request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
        let tokio = Handle::try_current()
            .map_err(|_| FetchError::invalid("it must be awaited in a task or in `block_on`"))?;
        let clients = self.0.clone();
        let task = tokio.spawn(async move {
            let clients = clients.get_or_init(|| Clients::new().map_err(|error| error.to_string()));
            exchange(&clients.clone()?, request).await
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

async fn exchange(clients: &Clients, request: HttpRequest) -> Result<HttpResponse, Failure> {
    let mut incoming = redirect::follow(clients, prepare(clients, &request)?).await?;
    let mut response = HttpResponse::new(incoming.status().as_u16(), []);
    let headers = incoming.headers().iter();
    response.headers = headers
        .map(|(name, value)| (name, String::from_utf8_lossy(value.as_bytes())))
        .collect();
    while response.body.len() <= request.max_body {
        match incoming.chunk().await {
            Ok(Some(chunk)) => response.body.extend_from_slice(&chunk),
            Err(error) if response.is_success() => {
                let cause = root_cause(&error.without_url());
                return Err(format!("the body was cut short or damaged: {cause}").into());
            }
            // A failing status says more than the state of its body.
            Ok(None) | Err(_) => break,
        }
    }
    // reqwest takes this header away when it has undone the compression.
    match response.headers.get("content-encoding") {
        Some(name @ ("br" | "zstd" | "compress" | "x-gzip"))
            if response.is_success() && !response.body.is_empty() =>
        {
            let reason = format!("it is compressed with `{name}`, not gzip or deflate");
            Err(FetchError::decode(reason).into())
        }
        _ => Ok(response),
    }
}

fn prepare(clients: &Clients, request: &HttpRequest) -> Result<Request, Failure> {
    let method = Method::from_bytes(request.method.as_bytes())?;
    let expects_body = matches!(method, Method::POST | Method::PUT | Method::PATCH);
    let mut url = parse(&request.url)?;
    // reqwest would send the URL's user as a second header.
    if request.headers.get("authorization").is_some() {
        _ = (url.set_username(""), url.set_password(None));
    }
    let mut outgoing = clients.reaching(&url).request(method, url);
    for (name, value) in request.headers.iter() {
        outgoing = outgoing.header(name, value);
    }
    let outgoing = match request.body.as_bytes() {
        // Some servers answer 411 without it, and a browser sends it.
        [] if expects_body => outgoing.header("content-length", "0"),
        [] => outgoing,
        bytes => outgoing.body(bytes.to_vec()),
    };
    Ok(outgoing.build().map_err(reqwest::Error::without_url)?)
}

fn parse(url: &str) -> Result<Url, FetchError> {
    let cause = match Url::parse(url) {
        Ok(url) if matches!(url.scheme(), "http" | "https") => return Ok(url),
        Err(error) if url.contains("://") => error.to_string(),
        _ => "it must start with http:// or https://".to_owned(),
    };
    let url = redact::url(url);
    Err(FetchError::invalid(format!(
        "the URL {url:?} is invalid: {cause}"
    )))
}

/// The outer layers only say that reading failed.
fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

/// `None` if the charset is unknown, and `Some(None)` if the bytes are not valid in it.
pub(super) fn decode(charset: &str, bytes: &[u8]) -> Option<Option<String>> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(charset.as_bytes())?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    Some(text.map(String::from))
}
