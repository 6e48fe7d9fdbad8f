//! `use_fetch`, against a real server on loopback.

#![cfg(all(feature = "http", not(target_family = "wasm")))]

mod bodies;
mod child;
mod compression;
mod connections;
#[cfg(target_os = "linux")]
mod https;
mod proxies;
mod requests;
mod retries;
mod server;
mod socks;
#[cfg(target_os = "linux")]
mod stalls;
