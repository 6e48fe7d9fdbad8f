//! A browser: its timers, and its event loop as the host.

use std::future;
use std::time::Duration;

use crate::App;

pub use web_time::Instant;

pub(crate) type Alarm = gloo_timers::future::TimeoutFuture;

pub(crate) fn alarm(after: Duration) -> Alarm {
    Alarm::new(after.as_micros().div_ceil(1000) as u32)
}

/// Has the page's event loop drive the app until it ends.
pub(crate) fn start(app: &App) {
    let driver = app.driver();
    wasm_bindgen_futures::spawn_local(future::poll_fn(move |cx| driver.poll(cx)));
}

/// A browser's futures need no context around them.
#[derive(Default)]
pub(crate) struct Reactor {}

impl Reactor {
    pub(crate) fn within<R>(&self, poll: impl FnOnce() -> R) -> R {
        poll()
    }
}
