//! Hosts with threads: a timer thread, `block_on`, and tokio.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::Duration;

use crate::App;
use crate::engine::batch::Untracked;

pub use std::time::Instant;

pub(crate) type Alarm = futures_timer::Delay;

pub(crate) fn alarm(after: Duration) -> Alarm {
    Alarm::new(after)
}

/// The host drives the app, so there is nothing to start.
pub(crate) fn start(_: &App) {}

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
    /// If a task does.
    pub fn block_on<T>(&self, future: impl IntoFuture<Output = T>) -> T {
        self.block_on_with(future.into_future(), &mut |parker| parker.park(None))
    }

    /// `wait` is called whenever neither the future nor a task can go on.
    pub(crate) fn block_on_with<T>(
        &self,
        future: impl Future<Output = T>,
        wait: &mut dyn FnMut(&Parker),
    ) -> T {
        let _context = (Untracked::start(), self.root.enter());
        let driver = self.driver();
        let parker = Arc::new(Parker {
            thread: thread::current(),
            woken: AtomicBool::new(false),
        });
        let waker = Waker::from(parker.clone());
        let mut cx = Context::from_waker(&waker);
        let mut future = pin!(future);
        loop {
            if let Poll::Ready(output) = driver.reactor.within(|| future.as_mut().poll(&mut cx)) {
                return output;
            }
            _ = driver.poll(&cx);
            wait(&parker);
        }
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
                None => thread::park(),
                Some(Some(left)) => thread::park_timeout(left),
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

/// What futures are polled inside.
#[derive(Default)]
pub(crate) struct Reactor {
    #[cfg(feature = "tokio")]
    tokio: std::cell::RefCell<Option<tokio::runtime::Handle>>,
}

#[cfg(not(feature = "tokio"))]
impl Reactor {
    pub(crate) fn within<R>(&self, poll: impl FnOnce() -> R) -> R {
        poll()
    }
}

#[cfg(feature = "tokio")]
impl Reactor {
    /// A host that is itself a tokio task has a budget, which `tick` would use up and never renew.
    pub(crate) fn within<R>(&self, poll: impl FnOnce() -> R) -> R {
        let _context = self
            .tokio
            .borrow_mut()
            .get_or_insert_with(background)
            .enter();
        let unbudgeted = pin!(tokio::task::coop::unconstrained(async { poll() }));
        match unbudgeted.poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => result,
            Poll::Pending => unreachable!("the block awaits nothing"),
        }
    }
}

/// One runtime for the whole process, on a thread of its own, started when it is first needed.
#[cfg(feature = "tokio")]
fn background() -> tokio::runtime::Handle {
    static BACKGROUND: std::sync::OnceLock<tokio::runtime::Handle> = std::sync::OnceLock::new();
    let start = || -> std::io::Result<tokio::runtime::Handle> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let handle = runtime.handle().clone();
        let thread = thread::Builder::new().name("composables-tokio".into());
        thread.spawn(move || runtime.block_on(std::future::pending::<()>()))?;
        Ok(handle)
    };
    BACKGROUND
        .get_or_init(|| start().expect("could not start the background tokio runtime"))
        .clone()
}

#[cfg(feature = "tokio")]
impl App {
    /// Polls tasks inside this tokio runtime's context, in place of the background runtime's.
    ///
    /// Something must keep the runtime running, as a multi-threaded one does by itself. Needs the
    /// feature `tokio`.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let runtime = tokio::runtime::Runtime::new().unwrap();
    /// let app = App::new();
    /// app.set_tokio_handle(runtime.handle().clone());
    /// assert_eq!(app.block_on(async { tokio::spawn(async { 1 }).await.unwrap() }), 1);
    /// ```
    pub fn set_tokio_handle(&self, handle: tokio::runtime::Handle) {
        self.driver().reactor.tokio.replace(Some(handle));
    }
}
