//! The cache, its readers and its drafts.

#![cfg(not(target_family = "wasm"))]

mod costs;
mod drafts;
mod endings;
mod fetching;
mod keeping;
mod loaders;
mod loops;
mod model;
#[path = "../runtime/panic_of.rs"]
mod panic_of;
#[path = "../runtime/probes.rs"]
#[allow(dead_code, reason = "nothing here is noisy")]
mod probes;
mod readers;
mod reports;
mod server;
mod starving;

use std::time::Duration;

fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn wait(seconds: u64) {
    composables::testing::advance(secs(seconds));
}

/// Logs what `read` gives, now and whenever an effect on it wakes.
fn show<T: std::fmt::Debug>(read: impl Fn() -> T + 'static) {
    composables::effect(move || probes::log(format!("{:?}", read())));
}
