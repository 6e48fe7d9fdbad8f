//! Driving an app by blocking its thread.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::Instant;

use super::alarm::{self, Blocking};
use super::mailbox::Mailbox;
use super::running::Polling;
use crate::app::App;
use crate::engine::Untracked;

impl App {
    /// Runs `future` in the root scope, and the app's tasks beside it, until it finishes.
    ///
    /// Not in a browser, which cannot block.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let answer = app.block_on(async { spawn(async { 42 }).await });
    /// assert_eq!(answer, Ok(42));
    /// ```
    ///
    /// # Panics
    ///
    /// If a task does. On a platform with no threads, such as `wasm32-wasip1`, also if nothing is
    /// left that could wake `future`.
    pub fn block_on<T>(&self, future: impl IntoFuture<Output = T>) -> T {
        self.block_on_with(future.into_future(), &mut |parker| parker.park(None))
    }

    /// `wait` is called whenever neither the future nor a task can go on.
    pub(crate) fn block_on_with<T>(
        &self,
        future: impl Future<Output = T>,
        wait: &mut dyn FnMut(&Parker),
    ) -> T {
        let _context = (Untracked::start(), self.root.enter(), Polling::start(None));
        let (driver, _blocking) = (self.driver(), Blocking::start());
        let parker = Arc::new(Parker {
            thread: thread::current(),
            woken: AtomicBool::new(false),
        });
        let waiting = Waiting(&driver.mailbox, Waker::from(parker.clone()));
        let mut cx = Context::from_waker(&waiting.1);
        // A panic in a task drops the future, and that too needs the context.
        driver.reactor.within(|| {
            let mut future = pin!(future);
            loop {
                if let Poll::Ready(output) = driver.reactor.poll(future.as_mut(), &mut cx) {
                    return output;
                }
                _ = driver.poll(&cx);
                wait(&parker);
            }
        })
    }
}

/// The waker of one `block_on`, which leaves the mailbox when that returns or panics.
struct Waiting<'a>(&'a Mailbox, Waker);

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.forget_driver(&self.1);
    }
}

/// The flag makes it safe for users' code to park the same thread.
pub(crate) struct Parker {
    thread: Thread,
    woken: AtomicBool,
}

impl Parker {
    /// Returns when woken, or once the deadline has passed.
    pub(crate) fn park(&self, deadline: Option<Instant>) {
        while !self.woken.swap(false, Ordering::Acquire) {
            match deadline.map(|deadline| deadline.checked_duration_since(Instant::now())) {
                None => alarm::park(None),
                Some(Some(left)) => alarm::park(Some(left)),
                Some(None) => return,
            }
        }
    }
}

impl Wake for Parker {
    fn wake(self: Arc<Self>) {
        self.woken.store(true, Ordering::Release);
        self.thread.unpark();
    }
}
