//! The tokio context that futures are polled and dropped in, under any host.

use std::cell::{Cell, RefCell};
use std::future;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::sync::OnceLock;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use tokio::runtime::{Builder, Handle};
use tokio::task::LocalSet;
use tokio::task::coop::{self, RestoreOnPending};

/// How long a future that always has more to do is polled, before the host gets its thread back.
const SLICE: Duration = Duration::from_millis(4);

#[derive(Default)]
pub(crate) struct Reactor {
    /// The runtime that the program chose.
    chosen: RefCell<Option<Handle>>,
    /// The runtime that is awaiting `drive`, during its turn.
    guest_of: RefCell<Option<Handle>>,
    /// The runtime of the last poll, which is where a future's resources belong.
    last: RefCell<Option<Handle>>,
    budget: Budget,
}

impl Reactor {
    pub(crate) fn choose(&self, handle: Handle) {
        self.chosen.replace(Some(handle));
    }

    /// Takes a turn for `drive`, in the runtime that awaits it.
    pub(crate) fn as_guest<R>(&self, turn: impl FnOnce() -> R) -> R {
        struct Visit<'a>(&'a Reactor, Option<Handle>);

        impl Drop for Visit<'_> {
            fn drop(&mut self) {
                self.0.guest_of.replace(self.1.take());
            }
        }

        let _visit = Visit(self, self.guest_of.replace(Handle::try_current().ok()));
        turn()
    }

    /// Polls under tokio's cooperative budget, so that a channel that is never empty yields.
    pub(crate) fn poll<F: Future + ?Sized>(
        &self,
        mut future: Pin<&mut F>,
        cx: &mut Context<'_>,
    ) -> Poll<F::Output> {
        let handle = self
            .chosen
            .borrow()
            .clone()
            .or_else(|| self.guest_of.borrow().clone());
        let handle = handle.unwrap_or_else(background);
        self.last.replace(Some(handle.clone()));
        let _context = handle.enter();
        let (mut spent, mut since) = (Duration::ZERO, None);
        loop {
            let (state, is_cut_short) = self.budget.spend(|| future.as_mut().poll(cx));
            if state.is_ready() || !is_cut_short {
                return state;
            }
            // One long poll may only mean that the system took the thread away, so it takes two.
            let now = Instant::now();
            spent += since
                .replace(now)
                .map_or(Duration::ZERO, |since| (now - since).min(SLICE / 2));
            if spent >= SLICE || self.guest_of.borrow().is_some() {
                // tokio would put this wake off until a host that is one of its tasks yields.
                cx.waker().wake_by_ref();
                return state;
            }
        }
    }

    /// Calls `f`, which drops a future or what one has made, as a poll would.
    pub(crate) fn within<R>(&self, f: impl FnOnce() -> R) -> R {
        if Handle::try_current().is_err_and(|error| error.is_thread_local_destroyed()) {
            return f();
        }
        let handle = self
            .last
            .borrow()
            .clone()
            .or_else(|| self.chosen.borrow().clone());
        let handle = handle.unwrap_or_else(background);
        let _context = handle.enter();
        f()
    }

    /// As `within`, but only if a future has been polled, and there is no context already.
    pub(crate) fn ensure_context(&self, f: impl FnOnce()) {
        if self.last.borrow().is_some() && Handle::try_current().is_err() {
            self.within(f);
        } else {
            f();
        }
    }
}

/// A full budget for each poll, whatever the host has or has left.
///
/// tokio gives one out only to its own tasks. But the guard of `poll_proceed` puts back the budget
/// that it saw when it is dropped, so one taken from such a task can be carried from poll to poll.
#[derive(Default)]
struct Budget(Cell<Option<RestoreOnPending>>);

impl Budget {
    /// Also returns whether `f` used all of it.
    fn spend<R>(&self, f: impl FnOnce() -> R) -> (R, bool) {
        // This restores the host's own budget afterwards.
        let apart = coop::unconstrained(async {
            drop(self.0.take().or_else(Self::first));
            self.0.set(Self::guard());
            (f(), !coop::has_budget_remaining())
        });
        poll_once(apart).expect("the block awaits nothing")
    }

    fn guard() -> Option<RestoreOnPending> {
        poll_once(future::poll_fn(coop::poll_proceed))
    }

    fn first() -> Option<RestoreOnPending> {
        let (tasks, guard) = (LocalSet::new(), Rc::new(Cell::new(None)));
        let slot = guard.clone();
        tasks.spawn_local(async move { slot.set(Self::guard()) });
        poll_once(tasks);
        guard.take()
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        // Or it would give its budget to whatever drops the app.
        self.0.take().inspect(RestoreOnPending::made_progress);
    }
}

fn poll_once<F: Future>(future: F) -> Option<F::Output> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

/// Where to spawn work that needs sockets and timers: the runtime that the program chose for the
/// current app, or else the background one. Never the one that awaits `drive`, which may have neither.
#[must_use]
pub fn io_runtime() -> Handle {
    let driver = super::driver::Driver::current();
    let chosen = driver.and_then(|driver| driver.reactor.chosen.borrow().clone());
    chosen.unwrap_or_else(background)
}

/// One runtime for the whole process, on a thread of its own, started when it is first needed.
fn background() -> Handle {
    static BACKGROUND: OnceLock<Handle> = OnceLock::new();
    let start = || -> std::io::Result<Handle> {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        let thread = std::thread::Builder::new().name("composables-tokio".into());
        thread.spawn(move || runtime.block_on(future::pending::<()>()))?;
        Ok(handle)
    };
    BACKGROUND
        .get_or_init(|| start().expect("could not start the background tokio runtime"))
        .clone()
}
