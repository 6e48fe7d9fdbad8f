//! The opening handshake (RFC 6455, section 4.1). As in a browser, a redirect is a refusal.

use reqwest::{Response, Upgraded, Url};
use tokio_tungstenite::tungstenite::handshake::client::generate_key;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;

use crate::hooks::http::error::Outlook;
use crate::hooks::http::platform::{Transport, body, failure, prepare};
use crate::hooks::http::{coding, redact};
use crate::hooks::{ConnectionError, FetchError, HttpHeaders, HttpRequest, WebSocketPeer};

/// The upgraded connection, and the subprotocol that the server chose.
pub(super) async fn connect(
    transport: &Transport,
    peer: &WebSocketPeer,
) -> Result<(Upgraded, Option<String>), ConnectionError> {
    let (url, key) = (peer.url(), generate_key());
    let failed = |error| ConnectionError::from_fetch(url, error);
    let response = ask(transport, peer, &key).await.map_err(failed)?;
    let head = body::head(&response);
    if head.status != 101 {
        return Err(ConnectionError::refused(url, head));
    }
    let protocol = judge(&head.headers, &key, peer.protocols())
        .map_err(|reason| ConnectionError::protocol(url, reason))?;
    let stream = response.upgrade().await.map_err(|error| {
        let reason = error.without_url().to_string();
        failed(FetchError::network(url, &reason, Outlook::UNKNOWN))
    })?;
    Ok((stream, protocol))
}

async fn ask(
    transport: &Transport,
    peer: &WebSocketPeer,
    key: &str,
) -> Result<Response, FetchError> {
    let url = peer.url();
    let mut request = HttpRequest::new("GET", as_http(url)?);
    request.headers = (peer.headers().clone())
        .with("connection", "Upgrade")
        .with("upgrade", "websocket")
        .with("sec-websocket-version", "13")
        .with("sec-websocket-key", key);
    if !peer.protocols().is_empty() {
        let offer = peer.protocols().join(", ");
        request.headers.set("sec-websocket-protocol", offer);
    }
    let clients = transport.clients(url)?;
    let outgoing = prepare(clients, &request)?;
    if let Some(fault) = clients.fault_in_proxy(outgoing.url()) {
        return Err(FetchError::network(url, &fault, Outlook::HOPELESS));
    }
    let response = clients.reaching(outgoing.url()).execute(outgoing).await;
    response.map_err(|error| failure::explain(error, url, true, clients))
}

fn as_http(url: &str) -> Result<Url, FetchError> {
    let cause = match Url::parse(url) {
        Ok(mut url) if matches!(url.scheme(), "ws" | "wss" | "http" | "https") => {
            let is_secure = matches!(url.scheme(), "wss" | "https");
            _ = url.set_scheme(if is_secure { "https" } else { "http" });
            return Ok(url);
        }
        Err(error) if url.contains("://") => error.to_string(),
        _ => "it must start with ws:// or wss://".to_owned(),
    };
    let url = redact::url(url);
    Err(FetchError::invalid(format!(
        "the URL {url:?} is invalid: {cause}"
    )))
}

fn judge(
    headers: &HttpHeaders,
    key: &str,
    offered: &[String],
) -> Result<Option<String>, &'static str> {
    let lists = |header, item| coding::listed(headers, header).any(|listed| listed == item);
    if !lists("upgrade", "websocket") || !lists("connection", "upgrade") {
        return Err("its answer is not an upgrade to a WebSocket");
    }
    if headers.get("sec-websocket-accept") != Some(&derive_accept_key(key.as_bytes())) {
        return Err("its `Sec-WebSocket-Accept` does not match the key");
    }
    if coding::listed(headers, "sec-websocket-extensions").any(|name| !name.is_empty()) {
        return Err("it chose an extension, and none was offered");
    }
    match headers
        .get("sec-websocket-protocol")
        .filter(|name| !name.is_empty())
    {
        None if offered.is_empty() => Ok(None),
        Some(name) if offered.iter().any(|offer| offer == name) => Ok(Some(name.to_owned())),
        None => Err("it chose none of the subprotocols"),
        Some(_) => Err("it chose a subprotocol that was not offered"),
    }
}
