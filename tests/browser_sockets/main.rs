//! `use_websocket` and `use_event_source`, in a browser and against real servers on loopback.

#![cfg(all(feature = "websocket", target_family = "wasm", target_os = "unknown"))]

#[path = "../browser/page.rs"]
mod page;
#[path = "../sockets/sample.rs"]
mod sample;

mod event_format;
mod event_source;
mod floods;
mod handshake;
mod server;
mod stage;
mod websocket;

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);
