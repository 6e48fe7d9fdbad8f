//! Redirects, as the Fetch standard follows them.
//!
//! reqwest's own policy withholds `Authorization` only from the hop that changes origin, and sends
//! it again if the new origin redirects to itself.

use reqwest::header::{CONTENT_LENGTH, CONTENT_TYPE, LOCATION};
use reqwest::{Method, Request, Response, Url};

use super::{Clients, Failure};

const MOST_REDIRECTS: usize = 20;

/// The headers that go on to another origin. Any other might hold a key.
const PUBLIC_HEADERS: [&str; 8] = [
    "accept",
    "accept-encoding",
    "accept-language",
    "content-encoding",
    "content-length",
    "content-type",
    "range",
    "user-agent",
];

/// Sends `request`, and gives the first response that is not a redirect.
pub(super) async fn follow(clients: &Clients, mut request: Request) -> Result<Response, Failure> {
    for _ in 0..=MOST_REDIRECTS {
        let copy = request.try_clone().expect("the body is not a stream");
        let response = clients
            .reaching(request.url())
            .execute(copy)
            .await
            .map_err(reqwest::Error::without_url)?;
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
        let next = next.ok_or("it redirects to something that is not an http or https URL")?;
        redirect(&mut request, status, next);
    }
    Err("too many redirects".into())
}

fn redirect(request: &mut Request, status: u16, mut next: Url) {
    let method = request.method();
    if (status == 303 && method != Method::HEAD) || (status < 303 && method == Method::POST) {
        *request.method_mut() = Method::GET;
        *request.body_mut() = None;
        request.headers_mut().remove(CONTENT_TYPE);
        request.headers_mut().remove(CONTENT_LENGTH);
    }
    if next.origin() != request.url().origin() {
        let headers = request.headers().iter();
        let public = headers.filter(|(name, _)| PUBLIC_HEADERS.contains(&name.as_str()));
        *request.headers_mut() = public
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect();
    }
    _ = (next.set_username(""), next.set_password(None));
    *request.url_mut() = next;
}
