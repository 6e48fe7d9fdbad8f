//! Hosts outside a browser, where the program has a loop of its own.

use std::task::{Context, Poll, Waker};
use std::time::SystemTime;

pub use std::time::Instant;

pub(crate) use super::alarm::{Alarm, alarm};

pub(crate) fn system_time() -> SystemTime {
    SystemTime::now()
}

/// Says when the host has had its turn, which here it has between any two of ours.
#[derive(Default)]
pub(crate) struct Gate(());

impl Gate {
    pub(crate) fn is_open(&mut self, _: &Waker) -> bool {
        true
    }
}

/// The host drives the app, so there is nothing to start.
pub(crate) fn run_by_itself(_: impl FnMut(&Context<'_>) -> Poll<()>) {}

pub(crate) fn print_warning(text: &str) {
    eprintln!("warning: {text}");
}
