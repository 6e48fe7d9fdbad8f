//! One side that is faster than the other.

use std::time::Duration;

use composables::Instant;
use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::until;
use crate::server::{EVENTS, Line, Server};
use crate::stage::{Stage, reaches};

/// In messages of 1,000 bytes, far more than the system's own buffers hold.
const PLENTY: u64 = 64_000;

/// An app that takes a millisecond over each message, and checks that none is missing.
fn slowly(count: Signal<u64>) -> impl Fn(&str) {
    move |text| {
        let start = Instant::now();
        assert_eq!(text, format!("{:1000}", count.get()));
        count.update(|count| *count += 1);
        while start.elapsed() < Duration::from_millis(1) {}
    }
}

/// It waits on the page's timers, so a flood that starved those would fail it.
async fn is_held_back(line: &Line, count: Signal<u64>) {
    let pages = || core::arch::wasm32::memory_size::<0>();
    let before = pages();
    line.ask("flood").await;
    for goal in 1..=30 {
        until(|| count.get() >= goal * 100).await;
    }
    let ahead = line.ask("flooded").await.as_u64().unwrap() - count.get();
    wasm_bindgen_test::console_log!("AHEAD {ahead} {} pages {}", count.get(), pages() - before);
    assert!(ahead < PLENTY, "{ahead} messages wait in the browser");
    assert!(pages() - before < 32, "2 MiB are not enough for the flood");
}

#[wasm_bindgen_test]
async fn a_socket_holds_the_server_back_and_loses_nothing() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let count = stage.signal(0);
    let check = slowly(count);
    let options = WebSocketOptions::new().on_message(move |_, it| check(it.as_text().unwrap()));
    (stage.0).run(|| use_websocket_with(server.url("ws", "/"), options));
    let line = server.socket().await;
    is_held_back(&line, count).await;
    line.cut().await;
}

#[wasm_bindgen_test]
async fn an_event_source_holds_the_server_back_and_loses_nothing() {
    for caching in ["no-store", "no-cache"] {
        let (stage, server) = (Stage::new(), Server::start().await);
        let count = stage.signal(0);
        let check = slowly(count);
        let options = EventSourceOptions::new().on_event(move |event| check(&event.data));
        (stage.0).run(|| use_event_source_with(server.url("http", "/"), options));
        let line = server.answer(EVENTS.replace("no-cache", caching)).await;
        is_held_back(&line, count).await;
    }
}

#[wasm_bindgen_test]
async fn a_server_that_does_not_read_fills_the_queue_and_then_gets_it_all() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (socket, _) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
    let peer = server.socket().await;
    reaches(socket.status, ConnectionStatus::Open).await;
    let mut sent = 0;
    while socket.send_bytes(vec![sent; 1_000_000]).is_ok() {
        sent += 1;
        assert!(u64::from(sent) * 1000 < PLENTY, "it takes without bound");
        crate::page::settle().await;
    }
    for number in 0..sent {
        assert_eq!(peer.message().await.start[0], number);
    }
    assert_eq!(
        (socket.send_text("more"), socket.error.get()),
        (Ok(()), None)
    );
}
