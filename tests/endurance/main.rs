//! The hooks on a bad network, under a user and a UI that never pause.

#![cfg(not(target_family = "wasm"))]

#[cfg(all(feature = "websocket", feature = "storage"))]
mod app;
#[cfg(all(feature = "websocket", feature = "storage"))]
mod backend;
mod loops;
mod network;
mod reads;
mod starving;

use std::time::Duration;

fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// Advances the clock by so many milliseconds.
fn pass(millis: u64) {
    composables::testing::advance(ms(millis));
}
