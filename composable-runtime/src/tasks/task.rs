use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Waker};
use std::{error, fmt, future};

use super::driver::Driver;
use crate::engine::{self, FirstPanic, Id, Kind};
use crate::handle::describe;

/// Starts a task on this thread, owned by the current scope.
///
/// It is first polled when the host next [drives](crate::App) the app. It runs untracked in its
/// owner's scope, and its future is dropped when that scope ends, so a task spawned in an effect
/// is cancelled when the effect runs again. A panic in it reaches whoever drives the app.
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let task = app.run(|| spawn(async { 6 * 7 }));
/// assert_eq!(app.block_on(task), Ok(42));
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn spawn<T: 'static>(future: impl Future<Output = T> + 'static) -> Task<T> {
    let Some(driver) = Driver::current() else {
        engine::no_scope("spawn")
    };
    let outcome = Rc::new(Outcome {
        driver: driver.clone(),
        value: Cell::new(None),
        ended: Cell::new(false),
        waiter: Cell::new(None),
    });
    let ending = Ending(outcome.clone());
    let id = start(
        driver,
        Box::pin(async move {
            let ending = ending;
            ending.0.value.set(Some(future.await));
        }),
    );
    Task { id, outcome }
}

/// A running task. Await it for its result; dropping it leaves the task running.
pub struct Task<T> {
    id: Id,
    outcome: Rc<Outcome<T>>,
}

impl<T> Task<T> {
    /// Drops the task's future now, or if it is cancelling itself, when it next awaits.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let task = app.run(|| spawn(std::future::pending::<()>()));
    /// task.cancel();
    /// assert_eq!(app.block_on(task), Err(Cancelled));
    /// ```
    pub fn cancel(&self) {
        engine::dispose(self.id);
    }

    /// Whether the task has returned, panicked or been cancelled.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let task = app.run(|| spawn(async {}));
    /// assert!(!task.is_finished());
    /// app.tick();
    /// assert!(task.is_finished());
    /// ```
    #[must_use]
    pub fn is_finished(&self) -> bool {
        self.outcome.ended.get()
    }
}

impl<T> Future for Task<T> {
    type Output = Result<T, Cancelled>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        if self.is_finished() {
            return Poll::Ready(self.outcome.value.take().ok_or(Cancelled));
        }
        self.outcome.waiter.set(Some(cx.waker().clone()));
        Poll::Pending
    }
}

impl<T> fmt::Debug for Task<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe("Task", self.id, f)
    }
}

/// A [`Task`] ended without a result: it was cancelled, its scope ended, or it panicked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the task was cancelled")
    }
}

impl error::Error for Cancelled {}

struct Outcome<T> {
    driver: Rc<Driver>,
    value: Cell<Option<T>>,
    ended: Cell<bool>,
    waiter: Cell<Option<Waker>>,
}

impl<T> Drop for Outcome<T> {
    fn drop(&mut self) {
        if let Some(unclaimed) = self.value.take().filter(|_| std::mem::needs_drop::<T>()) {
            self.driver.reactor.within(|| drop(unclaimed));
        }
    }
}

/// Lives in the task's future, so that its drop marks the end, however that comes.
struct Ending<T>(Rc<Outcome<T>>);

impl<T> Drop for Ending<T> {
    fn drop(&mut self) {
        self.0.ended.set(true);
        if let Some(waiter) = self.0.waiter.take() {
            waiter.wake();
        }
    }
}

/// The user's future stays in its node, where disposal can drop it at once and on this thread.
/// What `async_task` schedules, from any thread, knows only the node's id.
struct Running {
    future: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>>,
    scheduled: async_task::Task<(), AtomicBool>,
    driver: Rc<Driver>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.scheduled.metadata().store(true, Ordering::Relaxed);
        self.driver.mailbox.note_ended();
        self.driver.reactor.within(|| drop(self.future.take()));
    }
}

#[track_caller]
fn start(driver: Rc<Driver>, future: Pin<Box<dyn Future<Output = ()>>>) -> Id {
    let id = engine::make("spawn", Kind::Task, None, None);
    let mailbox = driver.mailbox.clone();
    let (runnable, scheduled) = async_task::Builder::new()
        .metadata(AtomicBool::new(false))
        .spawn(
            |_| future::poll_fn(move |cx| poll(id, cx)),
            move |task| mailbox.schedule(task),
        );
    let future = RefCell::new(Some(future));
    engine::set_value(
        id,
        Rc::new(Running {
            future,
            scheduled,
            driver,
        }),
    );
    runnable.schedule();
    id
}

fn poll(id: Id, cx: &mut Context<'_>) -> Poll<()> {
    let Some((value, entered)) = engine::begin_poll(id) else {
        return Poll::Ready(());
    };
    let mut first = FirstPanic::default();
    let mut state = Poll::Ready(());
    if let Some(running) = value.downcast_ref::<Running>()
        && let Some(future) = &mut *running.future.borrow_mut()
    {
        first.catch(|| state = running.driver.reactor.poll(future.as_mut(), cx));
    }
    // If the task was cancelled during the poll, its future goes here, while its scope's values last.
    first.catch(|| drop(value));
    first.catch(|| drop(entered));
    if state.is_ready() {
        first.catch(|| engine::dispose(id));
    }
    first.resume();
    state
}
