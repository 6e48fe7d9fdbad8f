//! The catalog's demo server: sample books and one demo account, in memory.

mod library;
#[cfg(not(target_family = "wasm"))]
mod loopback;

pub use library::{DEMO_TOKEN, LATENCY, in_process};
#[cfg(not(target_family = "wasm"))]
pub use loopback::serve;
