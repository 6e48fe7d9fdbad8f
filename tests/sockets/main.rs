//! `use_websocket` and `use_event_source`, against real servers on loopback and played ones.

#![cfg(all(feature = "websocket", not(target_family = "wasm")))]

#[path = "../http/child.rs"]
mod child;
#[cfg(target_os = "linux")]
#[path = "../http/socks.rs"]
mod socks;

mod callbacks;
mod event_format;
mod event_source;
mod event_transports;
mod floods;
mod handshake;
mod loops;
mod model;
mod network;
mod order;
mod played;
mod queue;
mod reconnecting;
mod sample;
#[cfg(target_os = "linux")]
mod secure;
mod server;
mod websocket;
