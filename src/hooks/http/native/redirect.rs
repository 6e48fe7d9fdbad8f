//! Redirects, as the Fetch standard follows them.
//!
//! reqwest's own policy withholds `Authorization` only from the hop that changes origin, and sends
//! it again if the new origin redirects to itself.

use reqwest::header::LOCATION;
use reqwest::{Method, Request, Response, Url};

use super::{Clients, failure};
use crate::hooks::FetchError;
use crate::hooks::http::error::Outlook;

const MOST_REDIRECTS: usize = 20;

/// The headers that describe the body. They go wherever it goes, and end where it ends.
const BODY_HEADERS: [&str; 10] = [
    "content-digest",
    "content-disposition",
    "content-encoding",
    "content-language",
    "content-length",
    "content-location",
    "content-md5",
    "content-range",
    "content-type",
    "digest",
];

/// The other headers that go on to another origin, since the request would mean something else
/// without them. Any header that is in neither list might hold a key.
const PUBLIC_HEADERS: [&str; 15] = [
    "accept",
    "accept-encoding",
    "accept-language",
    "cache-control",
    "idempotency-key",
    "if-match",
    "if-modified-since",
    "if-none-match",
    "if-range",
    "if-unmodified-since",
    "last-event-id",
    "pragma",
    "prefer",
    "range",
    "user-agent",
];

/// Sends `request`, and gives the first response that is not a redirect.
pub(super) async fn follow(
    clients: &Clients,
    mut request: Request,
    url: &str,
) -> Result<Response, FetchError> {
    let outlook = Outlook {
        is_lasting: true,
        may_have_arrived: true,
    };
    let dead_end = |reason| FetchError::network(url, reason, outlook);
    for hop in 0..=MOST_REDIRECTS {
        if let Some(fault) = clients.fault_in_proxy(request.url()) {
            let outlook = Outlook {
                may_have_arrived: hop > 0,
                ..outlook
            };
            return Err(FetchError::network(url, &fault, outlook));
        }
        let copy = request.try_clone().expect("the body is not a stream");
        let response = clients
            .reaching(request.url())
            .execute(copy)
            .await
            .map_err(|error| failure::explain(error, url, hop == 0, clients))?;
        let status = response.status().as_u16();
        let (301..=303 | 307 | 308, Some(location)) = (status, response.headers().get(LOCATION))
        else {
            return Ok(response);
        };
        let next = request
            .url()
            .join(&String::from_utf8_lossy(location.as_bytes()));
        let next = next
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"));
        let next = next.ok_or_else(|| {
            dead_end("it redirects to something that is not an http or https URL")
        })?;
        redirect(&mut request, status, next);
    }
    Err(dead_end("too many redirects"))
}

fn redirect(request: &mut Request, status: u16, mut next: Url) {
    let method = request.method();
    if (status == 303 && method != Method::HEAD) || (status < 303 && method == Method::POST) {
        *request.method_mut() = Method::GET;
        *request.body_mut() = None;
        for name in BODY_HEADERS {
            request.headers_mut().remove(name);
        }
    }
    if next.origin() != request.url().origin() {
        let headers = request.headers().iter();
        let goes_on = |name| PUBLIC_HEADERS.contains(&name) || BODY_HEADERS.contains(&name);
        let public = headers.filter(|(name, _)| goes_on(name.as_str()));
        *request.headers_mut() = public
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect();
    }
    _ = (next.set_username(""), next.set_password(None));
    *request.url_mut() = next;
}
