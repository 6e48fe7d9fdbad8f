//! One side that is faster than the other.

use std::time::Duration;

use composables::Instant;
use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{settle, until};
use crate::server::{EVENTS, Line, Server};
use crate::stage::{Stage, fails_with, reaches};

/// In messages of 1,000 bytes, more than the system's own buffers hold, which Linux lets grow to
/// 32 MiB for reading and 4 MiB for writing.
const PLENTY: u64 = 64_000;

/// An app that checks that no message is missing, and at first takes a while over each.
#[derive(Clone, Copy)]
struct Reader {
    count: Signal<u64>,
    delay: Signal<Duration>,
}

impl Reader {
    fn new(stage: &Stage) -> Self {
        let (count, delay) = (stage.signal(0), stage.signal(Duration::from_millis(1)));
        Self { count, delay }
    }

    fn take(self, text: &str) {
        let start = Instant::now();
        assert_eq!(
            (text.len(), text.trim_start().parse()),
            (1000, Ok(self.count.get()))
        );
        self.count.update(|count| *count += 1);
        while start.elapsed() < self.delay.get() {}
    }

    /// It waits on the page's timers, so a flood that starved those would fail it.
    async fn goes_on_until(self, is_done: impl Fn() -> bool) {
        while !is_done() {
            let before = self.count.get();
            until(|| is_done() || self.count.get() > before).await;
        }
    }

    async fn holds_back(self, line: &Line) {
        let memory = || core::arch::wasm32::memory_size::<0>() << 16;
        let before = memory();
        line.ask("flood").await;
        self.goes_on_until(|| self.count.get() >= 3000).await;
        let written = line.ask("flooded").await.as_u64().unwrap();
        let ahead = written.saturating_sub(self.count.get());
        assert!(ahead < PLENTY, "{ahead} messages are on their way");
        assert!(memory() - before < 8 << 20);
    }
}

#[wasm_bindgen_test]
async fn a_socket_holds_the_server_back_and_loses_nothing() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let reader = Reader::new(&stage);
    let options =
        WebSocketOptions::new().on_message(move |_, it| reader.take(it.as_text().unwrap()));
    (stage.0).run(|| use_websocket_with(server.url("ws", "/"), options));
    let line = server.socket().await;
    reader.holds_back(&line).await;
    line.cut().await;
}

#[wasm_bindgen_test]
async fn an_event_stream_that_says_no_store_is_held_back_and_loses_nothing() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let reader = Reader::new(&stage);
    let options = EventSourceOptions::new().on_event(move |event| reader.take(&event.data));
    let source = (stage.0).run(|| use_event_source_with(server.url("http", "/"), options));
    let head = EVENTS.replace("no-cache", "no-cache, No-Store");
    let line = server.answer(head).await;
    reader.holds_back(&line).await;

    // Past the point at which any other would be left.
    reader.delay.set(Duration::ZERO);
    reader.goes_on_until(|| reader.count.get() > 20_000).await;
    assert_eq!(source.error.get(), None);
}

#[wasm_bindgen_test]
async fn any_other_is_left_when_the_app_is_far_behind_and_resumes_with_no_gap() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let reader = Reader::new(&stage);
    let options = EventSourceOptions::new().on_event(move |event| reader.take(&event.data));
    let source = (stage.0).run(|| use_event_source_with(server.url("http", "/"), options));
    let line = server.answer(EVENTS).await;
    line.ask("flood").await;
    line.ask("hung-up").await;
    let taken = reader.count.get();

    reader.delay.set(Duration::ZERO);
    reader.goes_on_until(|| source.error.get().is_some()).await;
    fails_with(source.error, "fell 16777216 bytes behind").await;
    // What was kept is the queue and a chunk or two. What the server got to write says nothing:
    // it goes on until the browser has acted on the abort.
    let kept = reader.count.get() - taken;
    assert!(reader.count.get() > 16_000);
    assert!(kept < 32_000, "{kept} messages were kept");
    stage.advance(1);
    let last = (reader.count.get() - 1).to_string();
    assert_eq!(server.request().await.header("last-event-id"), Some(&*last));
}

#[wasm_bindgen_test]
async fn a_slow_server_fills_the_queue_is_not_taken_for_dead_and_gets_it_all() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = WebSocketOptions::new().heartbeat_message("ping");
    let (socket, _) = stage.socket(server.url("ws", "/"), options);
    let peer = server.socket().await;
    reaches(socket.status, ConnectionStatus::Open).await;
    let mut sent = 0;
    while socket.send_bytes(vec![sent; 1_000_000]).is_ok() {
        sent += 1;
        assert!(u64::from(sent) * 1000 < PLENTY, "it takes without bound");
        settle().await;
    }

    stage.advance(39);
    for number in 0..sent {
        assert_eq!(peer.message().await.start[0], number);
    }
    assert_eq!(peer.text().await, "ping");
    stage.advance(1);
    assert_eq!(socket.status.get(), ConnectionStatus::Open);
    assert_eq!(
        (socket.send_text("more"), socket.error.get()),
        (Ok(()), None)
    );
}
