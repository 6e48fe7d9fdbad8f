//! Batches, and the chores that end the outermost one.

use std::cell::Cell;
use std::marker::PhantomData;

use super::links::Suspended;
use super::local::Local;
use super::{FirstPanic, Runtime, deferred, flush, retire, unread, watcher, with, write};

thread_local! {
    /// How many batches are open. It is outside the runtime so that a batch around no code at all,
    /// such as the clone of a number, compiles to nearly nothing.
    static OPEN: Cell<u32> = const { Cell::new(0) };
}

/// While this lives, effects wait. It must be dropped outside the runtime's borrow.
pub(crate) struct Batch(Local);

impl Batch {
    #[inline(always)]
    pub(crate) fn open() -> Self {
        Self::change(|open| open + 1);
        Self(PhantomData)
    }

    #[inline(always)]
    pub(super) fn depth() -> u32 {
        Self::change(|open| open)
    }

    #[inline(always)]
    fn change(f: impl FnOnce(u32) -> u32) -> u32 {
        let change = |open: &Cell<u32>| {
            open.set(f(open.get()));
            open.get()
        };
        OPEN.try_with(change).unwrap_or(0)
    }
}

impl Drop for Batch {
    #[inline(always)]
    fn drop(&mut self) {
        if Self::change(|open| open - 1) == 0 {
            end_last_batch();
        }
    }
}

/// While this lives, reads subscribe nothing.
pub(crate) struct Untracked(Suspended, Local);

impl Untracked {
    #[inline]
    pub(crate) fn start() -> Self {
        Self(with(Runtime::untrack), PhantomData)
    }
}

impl Drop for Untracked {
    #[inline]
    fn drop(&mut self) {
        with(|rt| rt.track_again(self.0));
    }
}

impl Runtime {
    #[inline]
    pub(super) fn untrack(&mut self) -> Suspended {
        self.frameworks.ignore_current();
        self.graph.tracking.suspend()
    }

    #[inline]
    pub(super) fn track_again(&mut self, before: Suspended) {
        self.frameworks.stop_ignoring();
        self.graph.tracking.resume(before);
    }

    #[inline]
    fn is_at_rest(&self) -> bool {
        !self.graph.has_chores && self.graph.queue.is_empty()
    }
}

#[inline(never)]
fn end_last_batch() {
    if !with(|rt| rt.is_at_rest()) {
        settle();
    }
}

/// Runs the waiting effects, as one more batch, and resumes the first panic among them.
#[inline]
fn settle() {
    Batch::change(|_| 1);
    with(Runtime::begin_flush);
    flush::run_effects();
    let first = with(|rt| rt.graph.has_chores).then(do_chores);
    Batch::change(|_| 0);
    first.unwrap_or_default().resume();
}

#[inline(never)]
fn do_chores() -> FirstPanic {
    let mut first = FirstPanic::default();
    loop {
        deferred::run_after_effects(&mut first);
        with(|rt| rt.graph.has_chores = false);
        if with(|rt| !rt.failures.is_empty()) {
            let failures = with(|rt| std::mem::take(&mut rt.failures));
            failures
                .into_iter()
                .for_each(|(_, panic)| first.keep(panic));
        }
        write::drop_replaced(&mut first);
        retire::review();
        unread::dispose_all();
        watcher::wake_all(&mut first);
        while let Some(host) = with(|rt| rt.apps.next_to_announce()) {
            host.announce_change();
        }
        flush::run_effects();
        if with(|rt| rt.is_at_rest()) {
            return first;
        }
    }
}
