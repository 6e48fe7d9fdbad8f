//! The runtime's rules, through the public API.

#![cfg(not(target_family = "wasm"))]

mod context;
mod depth;
mod disposal;
mod effects;
mod handles;
mod inspect;
mod lifecycle;
mod meddling;
mod memory;
mod model;
mod panic_of;
mod panics;
mod probes;
mod propagation;
mod stores;
mod watch;
