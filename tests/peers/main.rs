//! Requests, the cache and pages, in the situations that apps meet with other libraries too.

#![cfg(not(target_family = "wasm"))]

#[cfg(feature = "http")]
mod fetch;
mod lifetimes;
mod loops;
mod memory;
mod network;
mod ordinary;
#[path = "../runtime/panic_of.rs"]
#[allow(dead_code, reason = "nothing here panics")]
mod panic_of;
#[path = "../hooks/probe.rs"]
#[allow(unused_imports, reason = "nothing here panics")]
mod probe;
mod races;
mod server;
mod starving;
