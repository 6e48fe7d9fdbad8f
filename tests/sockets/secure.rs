//! TLS and proxies, which the environment decides, so each test runs again as a child.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;

use composables::hooks::*;
use composables::testing::until;
use rustls::crypto::ring;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use tokio_tungstenite::tungstenite::{self, protocol::Role};

use crate::child::in_children;
use crate::server::{EVENTS, fails_with, header, upgrade};
use crate::socks::greet_as_socks5;

const TRUSTED: (&str, &str) = (
    "SSL_CERT_FILE",
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/http/tls/ca.pem"),
);

/// Gives the port on which `talk` gets each connection.
fn serve(talk: fn(TcpStream) -> io::Result<()>) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            thread::spawn(move || talk(stream));
        }
    });
    port
}

fn head(stream: &mut impl Read) -> io::Result<String> {
    let (mut head, mut byte) = (String::new(), [0]);
    while !head.ends_with("\r\n\r\n") {
        stream.read_exact(&mut byte)?;
        head.push(byte[0].into());
    }
    Ok(head)
}

/// Answers either hook with `route` and the request's target, and waits for it to leave.
fn greet(mut stream: impl Read + Write, route: &str) -> io::Result<()> {
    let request = head(&mut stream)?;
    let text = format!("{route} {}", request.split(' ').nth(1).unwrap());
    if header(&request, "upgrade").is_some() {
        stream.write_all(upgrade(&request, "").as_bytes())?;
        let mut socket = tungstenite::WebSocket::from_raw_socket(&mut stream, Role::Server, None);
        assert_eq!(socket.read().unwrap(), "hello".into());
        socket.send(text.into()).unwrap();
    } else {
        write!(stream, "{EVENTS}data: {text}\n\n")?;
        stream.flush()?;
    }
    io::copy(&mut stream, &mut io::sink()).map(drop)
}

#[allow(deprecated, reason = "ring is the provider that the crate builds with")]
fn tls(stream: TcpStream) -> impl Read + Write {
    let certificate = CertificateDer::from_pem_slice(include_bytes!("../http/tls/localhost.pem"));
    let key = PrivateKeyDer::from_pem_slice(include_bytes!("../http/tls/localhost.key"));
    let config = ServerConfig::builder_with_provider(Arc::new(ring::default_provider()))
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.unwrap()], key.unwrap());
    StreamOwned::new(
        ServerConnection::new(config.unwrap().into()).unwrap(),
        stream,
    )
}

/// Both hooks get `greeting` from `url`, whose scheme lacks its `ws` or `http`.
async fn both_hear(url: &str, greeting: &str) {
    let (socket, source) = (
        use_websocket(format!("ws{url}")),
        use_event_source(format!("http{url}")),
    );
    socket.send_text("hello").unwrap();
    until(|| {
        assert_eq!((socket.error.get(), source.error.get()), (None, None));
        socket.latest.get().is_some() && source.latest.get().is_some()
    })
    .await;
    assert_eq!(socket.latest.get().unwrap(), greeting.into());
    assert_eq!(source.latest.get().unwrap().data, greeting);
}

async fn both_give_up(url: &str, cause: &str) {
    let (socket, source) = (
        use_websocket(format!("ws{url}")),
        use_event_source(format!("http{url}")),
    );
    for (error, status) in [(socket.error, socket.status), (source.error, source.status)] {
        fails_with(error, cause).await;
        assert_eq!(status.get(), ConnectionStatus::Closed);
    }
}

#[test]
fn a_trusted_certificate_serves_its_own_name_only() {
    in_children(&[(&[TRUSTED], "")], async |_| {
        let port = serve(|stream| greet(tls(stream), "tls"));
        both_hear(&format!("s://localhost:{port}/feed"), "tls /feed").await;
        both_give_up(
            &format!("s://127.0.0.1:{port}/?secret"),
            "not valid for name",
        )
        .await;
    });
}

#[test]
fn an_unknown_issuer_and_missing_roots_are_named() {
    let cases: [(&[_], _); 2] = [
        (&[], "UnknownIssuer"),
        (&[("SSL_CERT_FILE", "/dev/null")], "SSL_CERT_FILE names"),
    ];
    in_children(&cases, async |cause| {
        let port = serve(|stream| greet(tls(stream), "tls"));
        both_give_up(&format!("s://localhost:{port}/"), &cause).await;
    });
}

#[test]
fn other_hosts_than_loopback_are_reached_through_the_proxy() {
    let plain = serve(|stream| greet(stream, "proxy"));
    let tunnel = serve(|mut stream| {
        assert!(head(&mut stream)?.starts_with("CONNECT books.invalid:443 "));
        stream.write_all(b"HTTP/1.1 200 X\r\n\r\n")?;
        greet(tls(stream), "tunnel")
    });
    let [plain, tunnel] = [plain, tunnel].map(|port| format!("http://127.0.0.1:{port}"));
    let variables = [TRUSTED, ("HTTP_PROXY", &plain), ("HTTPS_PROXY", &tunnel)];
    in_children(&[(&variables, "")], async |_| {
        both_hear("s://books.invalid/feed", "tunnel /feed").await;
        both_hear("://books.invalid/feed", "proxy http://books.invalid/feed").await;
        let port = serve(|stream| greet(stream, "direct"));
        both_hear(&format!("://localhost:{port}/feed"), "direct /feed").await;
    });
}

#[test]
fn a_socks_proxy_carries_plain_and_secure_connections() {
    let plain = serve(|stream| greet(greet_as_socks5(stream), "socks"));
    let secure = serve(|stream| greet(tls(greet_as_socks5(stream)), "socks tls"));
    let [plain, secure] = [plain, secure].map(|port| format!("socks5h://127.0.0.1:{port}"));
    let variables = [TRUSTED, ("ALL_PROXY", &plain), ("HTTPS_PROXY", &secure)];
    in_children(&[(&variables, "")], async |_| {
        both_hear("://books.invalid/feed", "socks /feed").await;
        both_hear("s://books.invalid/feed", "socks tls /feed").await;
    });
}

#[test]
fn a_host_in_no_proxy_is_reached_directly() {
    let proxy = format!("http://127.0.0.1:{}", serve(|it| greet(it, "proxy")));
    let cases: [(&[_], _); 2] = [
        (
            &[("HTTP_PROXY", &*proxy), ("NO_PROXY", "0.0.0.0")],
            "direct",
        ),
        (&[("HTTP_PROXY", &proxy), ("NO_PROXY", "other")], "proxy"),
    ];
    in_children(&cases, async |route| {
        // This address leads to the same server, but does not count as loopback.
        let url = format!("://0.0.0.0:{}/feed", serve(|it| greet(it, "direct")));
        match &*route {
            "direct" => both_hear(&url, "direct /feed").await,
            _ => both_hear(&url, &format!("proxy http{url}")).await,
        }
    });
}

#[test]
fn a_proxy_that_cannot_be_used_is_named() {
    let port = serve(|mut stream| {
        head(&mut stream)?;
        stream.write_all(b"HTTP/1.1 407 X\r\n\r\n")
    });
    let strict = format!("http://me:secret@127.0.0.1:{port}");
    let cases: [(&[_], _); 2] = [
        (&[("HTTPS_PROXY", &*strict)], "authorization required"),
        (
            &[("ALL_PROXY", "htp://me:secret@127.0.0.1")],
            "ALL_PROXY is not",
        ),
    ];
    in_children(&cases, async |cause| {
        both_give_up("s://books.invalid/", &cause).await
    });
}
