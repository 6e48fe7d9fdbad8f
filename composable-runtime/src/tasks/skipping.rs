//! Moving a virtual clock past the time in which nothing can run, for `testing::finish`.
//!
//! The driver does it between turns, since only then is it known that nothing can.

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, Wake, Waker};

use super::clock::Clock;
use super::mailbox::Mailbox;

#[derive(Default)]
pub(crate) struct Skipping {
    /// The futures that want idle time skipped.
    futures: RefCell<Vec<Arc<Wakes>>>,
    /// `skip_if_idle`, from the first `join`, so that only tests link it.
    before_turn: Cell<Option<Step>>,
}

type Step = fn(&Skipping, &Clock, &Mailbox);

impl Skipping {
    pub(crate) fn join(&self) -> Skipper<'_> {
        let wakes = Arc::new(Wakes {
            is_woken: AtomicBool::new(true),
            outer: Mutex::new(Waker::noop().clone()),
        });
        self.futures.borrow_mut().push(wakes.clone());
        self.before_turn.set(Some(Self::skip_if_idle));
        Skipper { all: self, wakes }
    }

    pub(super) fn before_turn(&self, clock: &Clock, mailbox: &Mailbox) {
        if let Some(step) = self.before_turn.get() {
            step(self, clock, mailbox);
        }
    }

    fn skip_if_idle(&self, clock: &Clock, mailbox: &Mailbox) {
        let all = self.futures.borrow().clone();
        let can_run = |wakes: &Arc<Wakes>| wakes.is_woken.load(Ordering::Acquire);
        if !all.is_empty()
            && !all.iter().any(can_run)
            && !mailbox.has_work()
            && !clock.yields.hold_time_back()
            && let Some(next) = clock.next_deadline()
        {
            clock.frozen_at.set(Some(next.max(clock.now())));
            // So that each can see whether it has waited too long.
            all.into_iter().for_each(Wake::wake);
        }
    }

    /// Asks for the turn that will skip.
    pub(crate) fn after_turn(&self, clock: &Clock, mailbox: &Mailbox) {
        if !self.futures.borrow().is_empty() && clock.len() > 0 {
            mailbox.ask_for_turn();
        }
    }
}

/// While this lives, idle time is skipped.
pub(crate) struct Skipper<'a> {
    all: &'a Skipping,
    wakes: Arc<Wakes>,
}

impl Skipper<'_> {
    /// Polls a future, noting its wakes: one that `block_on` polls is no task, and yet can run.
    pub(crate) fn poll<F: Future>(&self, future: Pin<&mut F>, cx: &Context<'_>) -> Poll<F::Output> {
        let outer = &self.wakes.outer;
        (outer.lock().unwrap_or_else(PoisonError::into_inner)).clone_from(cx.waker());
        self.wakes.is_woken.store(false, Ordering::Release);
        future.poll(&mut Context::from_waker(&self.wakes.clone().into()))
    }
}

impl Drop for Skipper<'_> {
    fn drop(&mut self) {
        (self.all.futures.borrow_mut()).retain(|wakes| !Arc::ptr_eq(wakes, &self.wakes));
    }
}

struct Wakes {
    is_woken: AtomicBool,
    outer: Mutex<Waker>,
}

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.is_woken.store(true, Ordering::Release);
        let outer = (self.outer.lock().unwrap_or_else(PoisonError::into_inner)).clone();
        outer.wake();
    }
}
