use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, until};

use crate::played::{Peers, SECOND};
use crate::server::{Server, fails_with, header, reaches, say, upgrade};

#[composables::test]
async fn the_request_has_the_user_the_headers_and_the_subprotocols() {
    let server = Server::start();
    let headers = signal(HttpHeaders::new().with("X-Room", "1"));
    let options = WebSocketOptions::new()
        .headers(headers)
        .protocols(["v2", "v1"]);
    let url = server.url("ws", "/a b?c=d#e").replace("//", "//me:pw@");
    let socket = use_websocket_with(url, options);
    let (mut stream, request) = server.request().await;
    assert!(
        request.starts_with("GET /a%20b?c=d HTTP/1.1\r\n"),
        "{request}"
    );
    assert_eq!(header(&request, "authorization"), Some("Basic bWU6cHc="));
    assert_eq!(header(&request, "sec-websocket-protocol"), Some("v2, v1"));

    // A message in the same packet as the answer is not lost.
    let answer = upgrade(&request, "Sec-WebSocket-Protocol: v1\r\n");
    say(&mut stream, [answer.as_bytes(), b"\x81\x02hi"].concat()).await;
    until(|| socket.latest.get() == Some("hi".into())).await;
    assert_eq!(socket.protocol.get().unwrap(), "v1");

    headers.set(HttpHeaders::new().with("X-Room", "2"));
    assert_eq!(socket.protocol.get(), None);
    assert_eq!(header(&server.request().await.1, "x-room"), Some("2"));
}

#[composables::test]
async fn tungstenite_accepts_the_handshake() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let socket = use_websocket(format!("ws://{}", listener.local_addr().unwrap()));
    let (stream, _) = listener.accept().await.unwrap();
    let _peer = tokio_tungstenite::accept_async(stream).await.unwrap();
    reaches(socket.status, Open).await;
}

#[composables::test]
async fn a_refusal_has_its_status_and_is_retried_only_if_transient() {
    let server = Server::start();
    for (code, status) in [
        (200, Closed),
        (302, Closed),
        (401, Closed),
        (503, Reconnecting),
    ] {
        let url = server.url("ws", "/?secret").replace("//", "//me:secret@");
        let socket = use_websocket(url);
        let answer = format!("HTTP/1.1 {code} X\r\nLocation: /secret\r\n\r\nsecret");
        let _stream = server.answer(&answer).await;
        let error = fails_with(socket.error, &format!("status {code}")).await;
        assert_eq!((error.status(), socket.status.get()), (Some(code), status));
    }
}

#[composables::test]
async fn a_false_acceptance_is_named() {
    let server = Server::start();
    for (offer, more, swap, cause) in [
        (None, "", ("Accept: ", "Accept: x"), "does not match"),
        (
            None,
            "",
            ("Upgrade: WebSocket", "Upgrade: h2c"),
            "not an upgrade",
        ),
        (
            None,
            "Sec-WebSocket-Extensions: zip\r\n",
            ("", ""),
            "an extension",
        ),
        (
            None,
            "Sec-WebSocket-Protocol: secret\r\n",
            ("", ""),
            "not offered",
        ),
        (Some("secret"), "", ("", ""), "none of the subprotocols"),
    ] {
        let options = WebSocketOptions::new().protocols(offer);
        let socket = use_websocket_with(server.url("ws", "/?secret"), options);
        let (mut stream, request) = server.request().await;
        say(&mut stream, upgrade(&request, more).replace(swap.0, swap.1)).await;
        assert!(!fails_with(socket.error, cause).await.is_transient());
    }
}

#[composables::test]
async fn a_bad_url_is_named_and_not_retried() {
    for (url, cause) in [
        ("", "the URL is empty"),
        ("/chat?secret", "must start with ws://"),
        ("ftp://me:secret@127.0.0.1/", "must start with ws://"),
        ("ws://me:secret@127.0.0.1:port/", "invalid port"),
    ] {
        let socket = use_websocket(url);
        fails_with(socket.error, cause).await;
        assert_eq!(socket.status.get(), Closed);
    }
}

#[composables::test]
async fn bad_headers_and_subprotocols_reach_no_transport() {
    let peers = Peers::provide();
    let with = |name, value| WebSocketOptions::new().headers(HttpHeaders::new().with(name, value));
    for (options, cause) in [
        (with("X-Key", "secret\r\nHost: b"), "line break"),
        (
            with("Sec-WebSocket-Protocol", "secret"),
            "the option `protocols`",
        ),
        (
            WebSocketOptions::new().protocols(["a", "secret b"]),
            "subprotocol 2",
        ),
        (
            WebSocketOptions::new().protocols(["secret"; 2]),
            "subprotocol 2",
        ),
    ] {
        assert!(!format!("{options:?}").contains("secret"));
        fails_with(use_websocket_with("ws://a", options).error, cause).await;
    }
    advance(60 * SECOND);
    assert!(peers.waiting().is_none());
}

#[composables::test]
async fn a_transport_cannot_leak_the_url_through_an_error() {
    provide(WebSocketClient::from_fn(|peer| match peer.url() {
        url if url.contains("close") => peer.close(4000, &format!("no {url}")),
        url => peer.fail(format!("no {url} {peer:?}")),
    }));
    for url in ["wss://me:secret@a/fail?secret", "wss://a/close?secret"] {
        fails_with(use_websocket(url).error, "no wss://a/").await;
    }
}
