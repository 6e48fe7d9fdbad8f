//! The one thing that a loop sleeps on, which both the app and the input ring.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub(crate) struct Bell {
    needs_tick: AtomicBool,
    sleeper: Mutex<Option<Waker>>,
}

impl Bell {
    /// Has the next ring wake `sleeper`. Call it before looking for work, or a ring can be missed.
    pub(crate) fn listen(&self, sleeper: &Waker) {
        self.replace_sleeper(Some(sleeper.clone()));
    }

    pub(crate) fn ring(&self) {
        if let Some(sleeper) = self.replace_sleeper(None) {
            sleeper.wake();
        }
    }

    pub(crate) fn ask_for_tick(&self) {
        self.needs_tick.store(true, Ordering::SeqCst);
        self.ring();
    }

    pub(crate) fn needs_tick(&self) -> bool {
        self.needs_tick.load(Ordering::SeqCst)
    }

    pub(crate) fn begin_tick(&self) {
        self.needs_tick.store(false, Ordering::SeqCst);
    }

    fn replace_sleeper(&self, new: Option<Waker>) -> Option<Waker> {
        let mut sleeper = self.sleeper.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut sleeper, new)
    }
}

/// Blocks until `poll` is ready, and tells whether that was within `timeout`.
pub(crate) fn sleep_until(
    timeout: Duration,
    mut poll: impl FnMut(&Context<'_>) -> Poll<()>,
) -> bool {
    let deadline = Instant::now().checked_add(timeout);
    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    while poll(&Context::from_waker(&waker)).is_pending() {
        match deadline.map(|at| at.saturating_duration_since(Instant::now())) {
            None => thread::park(),
            Some(Duration::ZERO) => return false,
            Some(left) => thread::park_timeout(left),
        }
    }
    true
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
