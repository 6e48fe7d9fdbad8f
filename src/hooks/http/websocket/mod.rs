//! `use_websocket`. The hook talks to a [`WebSocketPeer`], which a platform or a test holds.

mod client;
mod message;
mod options;
mod outbox;
mod parting;
mod peer;
mod session;
mod socket;

pub use client::WebSocketClient;
pub use message::{WebSocketMessage, WebSocketSendError};
pub use options::WebSocketOptions;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(super) use parting::DRAINING;
pub use peer::WebSocketPeer;
pub use socket::*;
