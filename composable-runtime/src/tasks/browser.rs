//! A browser: its timers, and its event loop as the host.

use std::future;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub use web_time::Instant;

pub(crate) type Alarm = gloo_timers::future::TimeoutFuture;

pub(crate) fn alarm(after: Duration) -> Alarm {
    // Dividing `as_micros` would link a kilobyte of 128-bit arithmetic.
    let milliseconds = after.as_secs() as u32 * 1000 + after.subsec_micros().div_ceil(1000);
    Alarm::new(milliseconds)
}

pub(crate) fn system_time() -> SystemTime {
    let since = web_time::SystemTime::now().duration_since(web_time::UNIX_EPOCH);
    UNIX_EPOCH + since.unwrap_or_default()
}

/// Says when the page has had its turn.
///
/// Our turns are microtasks, between which a page neither draws nor takes input. It does before a
/// timeout, but that can take 4 ms, so each opens the gate for a while.
#[derive(Default)]
pub(crate) struct Gate {
    opened: Option<Instant>,
    timeout: Option<Alarm>,
}

impl Gate {
    const OPEN_FOR: Duration = Duration::from_millis(8);

    /// If it is not, `waker` is woken when it is.
    pub(crate) fn is_open(&mut self, waker: &Waker) -> bool {
        if self.opened.is_some_and(|at| at.elapsed() < Self::OPEN_FOR) {
            return true;
        }
        let timeout = self.timeout.get_or_insert_with(|| alarm(Duration::ZERO));
        let mut cx = Context::from_waker(waker);
        let has_fired = Pin::new(timeout).poll(&mut cx).is_ready();
        if has_fired {
            (self.opened, self.timeout) = (Some(Instant::now()), None);
        }
        has_fired
    }
}

/// Has the page's event loop call `poll` until it is ready.
pub(crate) fn run_by_itself(mut poll: impl FnMut(&Context<'_>) -> Poll<()> + 'static) {
    wasm_bindgen_futures::spawn_local(future::poll_fn(move |cx| poll(cx)));
}

pub(crate) fn print_warning(text: &str) {
    web_sys::console::warn_1(&text.into());
}
