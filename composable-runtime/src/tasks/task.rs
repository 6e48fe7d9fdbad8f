use std::cell::Cell;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::{error, fmt};

use super::driver::Driver;
use super::mailbox::Runnable;
use super::running::{self, Awaiter};
use crate::engine::{self, AppId, Id, Place, Reads};
use crate::handle::describe;
use crate::warnings;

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
    let (task, runnable) = Task::make(Location::caller(), future);
    runnable.schedule();
    warnings::check_spawn(task.id, Location::caller());
    task
}

/// Starts a task that belongs to the app, for work that must outlive the scope that asks for it.
///
/// It runs in the root scope, and ends with the app if not before. The scope that called may be
/// gone by then, so read what the task needs first. This works from a cleanup.
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let saved = app.run(|| signal(""));
/// let editor = app.mount(|| {
///     let draft = signal("dear Ada");
///     on_cleanup(move || {
///         let text = draft.get();
///         spawn_detached(async move { saved.set(text) });
///     });
/// });
///
/// editor.unmount();
/// app.tick();
/// assert_eq!(saved.get(), "dear Ada");
/// ```
///
/// # Panics
///
/// Outside any scope.
#[track_caller]
pub fn spawn_detached<T: 'static>(future: impl Future<Output = T> + 'static) -> Task<T> {
    let Some(app) = AppId::current() else {
        engine::no_scope("spawn_detached")
    };
    let Some(_root) = engine::enter(app.root, Reads::Untracked) else {
        return Task::never_started(app.root);
    };
    let (task, runnable) = Task::make(Location::caller(), future);
    runnable.schedule();
    task
}

/// A running task. Await it for its result; dropping it leaves the task running.
pub struct Task<T> {
    pub(super) id: Id,
    outcome: Rc<Outcome<T>>,
}

impl<T: 'static> Task<T> {
    /// Makes a task in the current scope. The caller sees to its first poll.
    #[track_caller]
    pub(super) fn make(
        place: Place,
        future: impl Future<Output = T> + 'static,
    ) -> (Self, Runnable) {
        let Some(driver) = Driver::current() else {
            engine::no_scope("spawn")
        };
        let outcome = Outcome::new(Some(driver.clone()));
        let ending = Ending(outcome.clone());
        let awaiter = Awaiter(Rc::<Outcome<T>>::downgrade(&outcome));
        let future = Box::pin(async move {
            let ending = ending;
            ending.0.value.set(Some(future.await));
        });
        let (id, runnable) = running::make(place, driver, future, awaiter);
        (Self { id, outcome }, runnable)
    }

    /// A task that is cancelled already, since the node `disposed` would have owned or run it.
    pub(super) fn never_started(disposed: Id) -> Self {
        let outcome = Outcome::new(None);
        outcome.ended.set(true);
        Self {
            id: disposed,
            outcome,
        }
    }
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
    driver: Option<Rc<Driver>>,
    value: Cell<Option<T>>,
    ended: Cell<bool>,
    waiter: Cell<Option<Waker>>,
}

impl<T> Outcome<T> {
    fn new(driver: Option<Rc<Driver>>) -> Rc<Self> {
        Rc::new(Self {
            driver,
            value: Cell::new(None),
            ended: Cell::new(false),
            waiter: Cell::new(None),
        })
    }
}

impl<T> Drop for Outcome<T> {
    fn drop(&mut self) {
        if let Some(unclaimed) = self.value.take().filter(|_| std::mem::needs_drop::<T>())
            && let Some(driver) = &self.driver
        {
            driver.reactor.within(|| drop(unclaimed));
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
