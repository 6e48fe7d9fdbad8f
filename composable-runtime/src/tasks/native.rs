//! Hosts with threads: a timer thread, and a loop of the program's own.

use std::task::{Context, Poll};
use std::time::Duration;

pub use std::time::Instant;

pub(crate) type Alarm = futures_timer::Delay;

pub(crate) fn alarm(after: Duration) -> Alarm {
    Alarm::new(after)
}

/// The host drives the app, so there is nothing to start.
pub(crate) fn run_by_itself(_: impl FnMut(&Context<'_>) -> Poll<()>) {}

pub(crate) fn print_warning(text: &str) {
    eprintln!("warning: {text}");
}
