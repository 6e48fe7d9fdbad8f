//! Batches, and the flush that ends the outermost one.

use std::marker::PhantomData;

use super::arena::flag::TENTATIVE;
use super::arena::{Ix, Mark, NIL};
use super::tree::Local;
use super::{FirstPanic, Runtime, run, with};

/// Runs `f`, and holds effects back until it returns.
///
/// Each effect then runs once, however many of its inputs changed. Reads inside the batch are
/// fresh, and a signal that is set away and back wakes nobody. Batches nest.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (x, y) = (signal(0), signal(0));
/// effect(move || assert_eq!(x.get(), y.get()));
///
/// batch(|| {
///     x.set(5);
///     y.set(5);
/// });
/// # });
/// ```
pub fn batch<R>(f: impl FnOnce() -> R) -> R {
    let _batch = Batch::open();
    f()
}

/// Runs `f` without subscribing the enclosing effect or computed to what it reads.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let (price, rate) = (signal(10), signal(2));
/// let quote = computed(move || price.get() * untrack(|| rate.get()));
/// assert_eq!(quote.get(), 20);
///
/// rate.set(3);
/// assert_eq!(quote.get(), 20);
/// # });
/// ```
pub fn untrack<R>(f: impl FnOnce() -> R) -> R {
    let _untracked = Untracked::start();
    f()
}

/// While this lives, effects wait.
pub(crate) struct Batch(Local);

impl Batch {
    #[inline]
    pub(crate) fn open() -> Self {
        with(Runtime::open_batch)
    }
}

impl Drop for Batch {
    #[inline]
    fn drop(&mut self) {
        if with(Runtime::close_batch) {
            flush();
        }
    }
}

/// While this lives, reads subscribe nothing.
pub(crate) struct Untracked(Ix, Local);

impl Untracked {
    pub(crate) fn start() -> Self {
        Self(
            with(|rt| std::mem::replace(&mut rt.graph.tracking.observer, NIL)),
            PhantomData,
        )
    }
}

impl Drop for Untracked {
    fn drop(&mut self) {
        with(|rt| rt.graph.tracking.observer = self.0);
    }
}

impl Runtime {
    /// The result must be dropped outside the borrow.
    #[inline]
    pub(crate) fn open_batch(&mut self) -> Batch {
        self.batches += 1;
        Batch(PhantomData)
    }

    /// Closes a batch, unless it is the last and work waits: then it stays open for `flush`.
    #[inline]
    pub(crate) fn close_batch(&mut self) -> bool {
        let must_flush = self.batches == 1 && (self.chores || !self.graph.queue.is_empty());
        if !must_flush {
            self.batches -= 1;
        }
        must_flush
    }
}

/// Runs the waiting effects, closes the last batch, and resumes the first panic among them.
#[inline(never)]
fn flush() {
    with(|rt| rt.flush = rt.flush.next(rt.effects));
    run::run_effects();
    if with(Runtime::close_batch) {
        do_chores();
    }
}

#[inline(never)]
fn do_chores() {
    let mut first = FirstPanic::default();
    loop {
        let failures = with(|rt| {
            rt.chores = false;
            std::mem::take(&mut rt.failures)
        });
        for (_, panic) in failures {
            first.0.get_or_insert(panic);
        }
        while let Some(id) = with(|rt| rt.replaced.pop()) {
            let signal = with(|rt| {
                let node = rt.graph.nodes.get(id)?;
                node.set(Mark::LISTED, false);
                let body = node.body.clone();
                if node.has(TENTATIVE) {
                    rt.graph.commit(id.ix());
                }
                body
            });
            // Running a signal drops the value that it kept.
            first.catch(|| _ = signal.map(|body| body.run()));
        }
        while let Some(app) = with(|rt| rt.unannounced.pop()) {
            if let Some(driver) = with(|rt| rt.apps.get(app).map(|app| app.driver.clone())) {
                first.catch(|| driver.mailbox.announce_change());
            }
        }
        run::run_effects();
        if !with(Runtime::close_batch) {
            return first.resume();
        }
    }
}
