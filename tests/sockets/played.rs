//! Servers that a test plays, with no I/O.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::advance;

pub const SECOND: Duration = Duration::from_secs(1);

pub fn settle() {
    advance(Duration::ZERO);
}

pub struct Peers(Receiver<WebSocketPeer>);

impl Peers {
    pub fn provide() -> Self {
        let (arrive, peers) = mpsc::channel();
        provide(WebSocketClient::from_fn(move |peer| _ = arrive.send(peer)));
        Self(peers)
    }

    pub fn waiting(&self) -> Option<WebSocketPeer> {
        settle();
        self.0.try_recv().ok()
    }

    #[track_caller]
    pub fn accept(&self) -> WebSocketPeer {
        let peer = self.waiting().expect("an attempt has been made");
        peer.accept();
        settle();
        peer
    }
}

pub fn received(peer: &WebSocketPeer) -> Vec<String> {
    let messages = std::iter::from_fn(|| peer.try_receive());
    messages.map(|it| it.as_text().unwrap().into()).collect()
}

pub fn event_stream(body: impl Into<Vec<u8>>) -> HttpResponse {
    let mut response = HttpResponse::new(200, body);
    response.headers.set("Content-Type", "text/event-stream");
    response
}

/// Options that note the data of each event.
pub fn noting_events() -> (EventSourceOptions, Signal<Vec<String>>) {
    let heard = signal(Vec::new());
    let note = move |event: ServerEvent| heard.update(|heard| heard.push(event.data));
    (EventSourceOptions::new().on_event(note), heard)
}

pub fn noting_messages() -> (WebSocketOptions, Signal<Vec<WebSocketMessage>>) {
    let heard = signal(Vec::new());
    let note = move |_, message| heard.update(|heard| heard.push(message));
    (WebSocketOptions::new().on_message(note), heard)
}

pub fn bearer(token: u32) -> HttpHeaders {
    HttpHeaders::new().with("Authorization", format!("Bearer {token}"))
}

/// The network goes and comes back.
pub fn flicker() {
    HostWindow::current().set_online(false);
    HostWindow::current().set_online(true);
}

/// Provides a server that does this with each attempt, and counts them.
pub fn counting_sockets(answer: impl Fn(WebSocketPeer) + 'static) -> Signal<u32> {
    let attempts = signal(0);
    provide(WebSocketClient::from_fn(move |peer| {
        attempts.update(|n| *n += 1);
        assert!(attempts.get() < 5000, "attempts have no bound");
        answer(peer);
    }));
    attempts
}

/// Provides a server that gives this response to each request, and counts them.
pub fn counting_requests(response: HttpResponse) -> Signal<u32> {
    let attempts = signal(0);
    provide(HttpClient::from_fn(async move |_| {
        attempts.update(|n| *n += 1);
        assert!(attempts.get() < 5000, "attempts have no bound");
        Ok(response.clone())
    }));
    attempts
}
