//! A server that is faster than the app.

use std::io::Write;
use std::thread;
use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::until;
use tokio::net::TcpStream;

use crate::played::{Peers, event_stream};
use crate::server::{EVENTS, Server, fails_with, reaches};

/// Far more than the system's own buffers hold in one direction, which on Linux is up to 36 MiB.
const PLENTY: usize = 64 << 20;

/// Writes, with the app at a standstill, until the client takes no more. Gives the whole messages
/// that were written.
fn fill(stream: TcpStream, message: impl Fn(usize) -> Vec<u8>) -> (usize, std::net::TcpStream) {
    let mut stream = stream.into_std().unwrap();
    stream.set_nonblocking(false).unwrap();
    stream
        .set_write_timeout(Some(Duration::from_millis(200)))
        .unwrap();
    let (mut count, mut bytes) = (0, 0);
    while stream.write_all(&message(count)).is_ok() {
        (count, bytes) = (count + 1, bytes + message(count).len());
        assert!(bytes < PLENTY, "the client reads without bound");
    }
    (count, stream)
}

fn numbered(number: usize) -> String {
    format!("{number:1000}")
}

fn in_order(count: Signal<usize>) -> impl Fn(&str) {
    move |text| {
        assert_eq!(text, numbered(count.get()));
        count.update(|count| *count += 1);
    }
}

/// The time limit is on each step, so a stall fails and a slow machine does not.
async fn counts_to(count: Signal<usize>, goal: usize) {
    while count.get() < goal {
        let before = count.get();
        until(|| count.get() > before).await;
    }
}

#[composables::test]
async fn a_socket_holds_the_server_back_and_loses_nothing() {
    let (server, count) = (Server::start(), signal(0));
    let check = in_order(count);
    let options = WebSocketOptions::new().on_message(move |_, it| check(it.as_text().unwrap()));
    let socket = use_websocket_with(server.url("ws", "/"), options);
    let stream = server.socket().await.into_inner();
    reaches(socket.status, ConnectionStatus::Open).await;
    let (sent, _stream) = fill(stream, |n| {
        [b"\x81\x7E\x03\xE8", numbered(n).as_bytes()].concat()
    });
    counts_to(count, sent).await;
}

#[composables::test]
async fn an_event_source_holds_the_server_back_and_loses_nothing() {
    let (server, count) = (Server::start(), signal(0));
    let check = in_order(count);
    let options = EventSourceOptions::new().on_event(move |event| check(&event.data));
    let source = use_event_source_with(server.url("http", "/"), options);
    let (stream, _) = server.answer(EVENTS).await;
    reaches(source.status, ConnectionStatus::Open).await;
    let (sent, _stream) = fill(stream, |n| format!("data: {}\n\n", numbered(n)).into());
    counts_to(count, sent).await;
}

#[composables::test]
async fn a_server_that_pings_and_never_reads_is_left() {
    let server = Server::start();
    let socket = use_websocket(server.url("ws", "/"));
    let mut stream = server.socket().await.into_inner().into_std().unwrap();
    stream.set_nonblocking(false).unwrap();
    let pings = [&b"\x89\x7D"[..], &[0; 125]].concat().repeat(1000);
    // The pongs fill the buffers one way, and the pings the other.
    let most = 2 * PLENTY / pings.len();
    let written = (0..most).take_while(|_| stream.write_all(&pings).is_ok());
    assert!(written.count() < most);
    fails_with(socket.error, "keeps sending pings").await;
}

#[composables::test]
fn a_tick_ends_however_many_messages_wait(app: &App) {
    let (peers, calls) = (Peers::provide(), signal(0));
    let work = move || {
        thread::sleep(Duration::from_millis(1));
        calls.update(|calls| *calls += 1);
    };
    let socket = use_websocket_with(
        "ws://a",
        WebSocketOptions::new().on_message(move |_, _| work()),
    );
    let peer = peers.accept();
    (0..1000).for_each(|_| peer.send("more"));
    app.tick();
    assert!((1..=4).contains(&calls.get()), "{}", calls.get());
    socket.close();

    calls.set(0);
    provide(HttpClient::from_fn(async |request| {
        let sink = request.sink.unwrap();
        sink.start(&event_stream(""));
        loop {
            sink.write("data\n\n".repeat(1000)).await;
        }
    }));
    use_event_source_with("/", EventSourceOptions::new().on_event(move |_| work()));
    while calls.get() == 0 {
        app.tick();
    }
    assert!(calls.get() <= 4, "{}", calls.get());
}
