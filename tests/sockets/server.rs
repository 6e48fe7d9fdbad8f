//! A server on loopback, of which a test works each connection by hand.

use composables::hooks::{ConnectionError, ConnectionStatus};
use composables::prelude::*;
use composables::testing::until;
use futures_util::StreamExt;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::Role;

pub type Socket = WebSocketStream<TcpStream>;

/// With no length, so the body ends where the connection does.
pub const EVENTS: &str = "HTTP/1.1 200 X\r\nContent-Type: text/event-stream\r\n\r\n";

pub struct Server {
    /// Bound throughout, so that the port stays this test's while nothing listens.
    claim: TcpSocket,
    listener: Option<TcpListener>,
}

impl Server {
    pub fn start() -> Self {
        let claim = TcpSocket::new_v4().unwrap();
        claim.bind("127.0.0.1:0".parse().unwrap()).unwrap();
        claim.set_reuseaddr(true).unwrap();
        #[cfg(unix)]
        claim.set_reuseport(true).unwrap();
        let listener = None;
        let mut server = Self { claim, listener };
        server.listen();
        server
    }

    /// What this one has not read soon has to wait at the client.
    pub fn with_small_buffer() -> Self {
        let (mut server, socket) = (Self::start(), TcpSocket::new_v4().unwrap());
        socket.set_recv_buffer_size(32 * 1024).unwrap();
        server.listen_on(socket);
        server
    }

    pub fn listen(&mut self) {
        self.listen_on(TcpSocket::new_v4().unwrap());
    }

    fn listen_on(&mut self, socket: TcpSocket) {
        self.stop();
        socket.set_reuseaddr(true).unwrap();
        #[cfg(unix)]
        socket.set_reuseport(true).unwrap();
        socket.bind(self.claim.local_addr().unwrap()).unwrap();
        self.listener = Some(socket.listen(16).unwrap());
    }

    pub fn stop(&mut self) {
        self.listener = None;
    }

    pub fn url(&self, scheme: &str, target: &str) -> String {
        format!("{scheme}://{}{target}", self.claim.local_addr().unwrap())
    }

    /// The next connection, and the head of its request.
    pub async fn request(&self) -> (TcpStream, String) {
        let (mut stream, _) = self.listener.as_ref().unwrap().accept().await.unwrap();
        stream.set_nodelay(true).unwrap();
        let mut head = Vec::new();
        while !head.ends_with(b"\r\n\r\n") {
            head.push(stream.read_u8().await.unwrap());
        }
        (stream, String::from_utf8(head).unwrap())
    }

    pub async fn answer(&self, answer: &str) -> (TcpStream, String) {
        let (mut stream, request) = self.request().await;
        say(&mut stream, answer).await;
        (stream, request)
    }

    pub async fn socket(&self) -> Socket {
        let (mut stream, request) = self.request().await;
        say(&mut stream, upgrade(&request, "")).await;
        WebSocketStream::from_raw_socket(stream, Role::Server, None).await
    }
}

pub fn header<'a>(request: &'a str, name: &str) -> Option<&'a str> {
    (request.lines()).find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
}

/// The answer that accepts a handshake, with any more header lines.
pub fn upgrade(request: &str, more: &str) -> String {
    let accept = derive_accept_key(header(request, "sec-websocket-key").unwrap().as_bytes());
    format!(
        "HTTP/1.1 101 X\r\nUpgrade: WebSocket\r\nConnection: keep-alive, Upgrade\r\n\
         Sec-WebSocket-Accept: {accept}\r\n{more}\r\n"
    )
}

pub async fn say(stream: &mut TcpStream, bytes: impl AsRef<[u8]>) {
    stream.write_all(bytes.as_ref()).await.unwrap();
}

pub async fn next(socket: &mut Socket) -> Message {
    socket.next().await.unwrap().unwrap()
}

pub async fn close_code(socket: &mut Socket) -> u16 {
    match next(socket).await {
        Message::Close(Some(frame)) => frame.code.into(),
        other => panic!("{other:?} is not a close"),
    }
}

/// Waits for the client to close the connection, with nothing more said.
pub async fn hung_up(mut stream: TcpStream) {
    assert_eq!(stream.read(&mut [0]).await.unwrap_or(0), 0);
}

#[track_caller]
pub fn reaches(status: ReadSignal<ConnectionStatus>, goal: ConnectionStatus) -> impl Future {
    until(move || status.get() == goal)
}

pub async fn fails_with(
    error: ReadSignal<Option<ConnectionError>>,
    cause: &str,
) -> ConnectionError {
    until(|| error.get().is_some()).await;
    let error = error.get().unwrap();
    assert!(error.to_string().contains(cause), "{error}");
    assert!(
        !format!("{error} {error:?}").contains("secret"),
        "{error:?}"
    );
    error
}
