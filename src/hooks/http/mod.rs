//! `use_fetch`, and the client under it.

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[path = "browser.rs"]
mod platform;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[path = "native/mod.rs"]
mod platform;

mod body;
mod client;
mod coding;
mod error;
mod fetch;
mod headers;
mod options;
mod query;
mod redact;
mod request;
mod response;
mod retry;

pub use body::HttpBody;
pub use client::{HttpClient, HttpTransport};
pub use error::FetchError;
pub use fetch::*;
pub use headers::HttpHeaders;
pub use options::FetchOptions;
pub use query::Query;
pub use request::HttpRequest;
pub use response::HttpResponse;
