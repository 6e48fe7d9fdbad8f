//! `use_fetch`, `use_event_source` and `use_websocket`, and the client under them.

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[path = "browser/mod.rs"]
mod platform;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[path = "native/mod.rs"]
mod platform;

mod body;
mod channel;
mod client;
mod coding;
mod connection;
mod error;
mod events;
mod fetch;
mod headers;
mod options;
mod query;
mod redact;
mod request;
mod response;
mod retry;
mod sink;
#[cfg(feature = "websocket")]
mod websocket;

pub use body::HttpBody;
pub use client::{HttpClient, HttpTransport};
pub use connection::{ConnectionError, ConnectionStatus};
pub use error::FetchError;
pub use events::*;
pub use fetch::*;
pub use headers::HttpHeaders;
pub use options::FetchOptions;
pub use query::Query;
pub use request::HttpRequest;
pub use response::HttpResponse;
pub use sink::HttpSink;
#[cfg(feature = "websocket")]
pub use websocket::*;
