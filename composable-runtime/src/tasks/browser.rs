//! A browser: its timers, and its event loop as the host.

use std::future;
use std::task::{Context, Poll};
use std::time::Duration;

pub use web_time::Instant;

pub(crate) type Alarm = gloo_timers::future::TimeoutFuture;

pub(crate) fn alarm(after: Duration) -> Alarm {
    Alarm::new(after.as_micros().div_ceil(1000) as u32)
}

/// Has the page's event loop call `poll` until it is ready.
pub(crate) fn run_by_itself(mut poll: impl FnMut(&Context<'_>) -> Poll<()> + 'static) {
    wasm_bindgen_futures::spawn_local(future::poll_fn(move |cx| poll(cx)));
}

pub(crate) fn print_warning(text: &str) {
    web_sys::console::warn_1(&text.into());
}
