//! An app that the page drives, on a clock that the test moves.

use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use composables::testing;

use crate::{page, sample};

pub const SECOND: Duration = Duration::from_secs(1);

pub struct Stage(pub App);

impl Stage {
    pub fn new() -> Self {
        let app = testing::app();
        wasm_bindgen_futures::spawn_local(app.drive());
        Self(app)
    }

    pub fn advance(&self, seconds: u32) {
        self.0.run(|| testing::advance(seconds * SECOND));
    }

    pub fn signal<T: 'static>(&self, value: T) -> Signal<T> {
        self.0.run(|| signal(value))
    }

    /// A socket, and each message that it has delivered.
    pub fn socket(
        &self,
        url: impl Into<ReadSignal<String>>,
        options: WebSocketOptions,
    ) -> (Mounted<WebSocket>, Signal<Vec<WebSocketMessage>>) {
        let heard = self.signal(Vec::new());
        let options = options.on_message(move |_, it| heard.update(|heard| heard.push(it)));
        (self.0.mount(|| use_websocket_with(url, options)), heard)
    }

    /// An event source, and each event that it has delivered, as `name|id|data`.
    pub fn source(
        &self,
        url: impl Into<ReadSignal<String>>,
        options: EventSourceOptions,
    ) -> (Mounted<EventSource>, Signal<Vec<String>>) {
        let heard = self.signal(Vec::new());
        let note = move |event| heard.update(|heard| heard.push(sample::describe(&event)));
        let options = options.on_event(note);
        (self.0.mount(|| use_event_source_with(url, options)), heard)
    }
}

#[track_caller]
pub fn reaches(status: ReadSignal<ConnectionStatus>, goal: ConnectionStatus) -> impl Future {
    page::until(move || status.get() == goal)
}

pub async fn fails_with(
    error: ReadSignal<Option<ConnectionError>>,
    cause: &str,
) -> ConnectionError {
    page::until(|| error.get().is_some()).await;
    let error = error.get().unwrap();
    assert!(error.to_string().contains(cause), "{error}");
    let shown = format!("{error} {error:?}");
    assert!(!shown.contains("secret"), "{shown}");
    error
}
