//! The untyped side of a task: its node, and one poll of it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::future;
use std::pin::Pin;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use super::cause::{Cause, InTask, Work};
use super::driver::Driver;
use super::mailbox::Runnable;
use crate::engine::{self, Acting, FirstPanic, Id, Kind, Place};
use crate::warnings;

/// The user's future stays in its node, where disposal can drop it at once and on this thread.
/// What `async_task` schedules, from any thread, knows only the node's id.
struct Running {
    future: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>>,
    scheduled: async_task::Task<(), AtomicBool>,
    driver: Rc<Driver>,
    cause: Cell<Option<Work>>,
    awaiter: Awaiter,
}

/// Tells whether anyone can still get a task's result.
#[derive(Clone, Debug)]
pub struct Awaiter(pub(super) Weak<dyn Any>);

impl Awaiter {
    /// That of the task that is being polled, if one is.
    #[must_use]
    pub fn of_this_task() -> Option<Self> {
        let value = engine::value_of(Polling::task()?)?;
        Some(value.downcast_ref::<Running>()?.awaiter.clone())
    }

    /// Whether the task's `Task` or `Call` has been dropped.
    #[must_use]
    pub fn has_left(&self) -> bool {
        // The task itself has the other share of the place for its result.
        self.0.strong_count() < 2
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.scheduled.metadata().store(true, Ordering::Relaxed);
        self.driver.mailbox.note_ended();
        self.driver.reactor.within(|| drop(self.future.take()));
    }
}

/// Makes the node in the current scope, which is one of `driver`'s app.
pub(super) fn make(
    place: Place,
    driver: Rc<Driver>,
    future: Pin<Box<dyn Future<Output = ()>>>,
    awaiter: Awaiter,
) -> (Id, Runnable) {
    let id = engine::make_at(place, Kind::Task, None, None).expect("an app is current");
    let mailbox = driver.mailbox.clone();
    let (runnable, scheduled) = async_task::Builder::new()
        .metadata(AtomicBool::new(false))
        .spawn(
            |_| future::poll_fn(move |cx| poll(id, cx)),
            move |task| mailbox.schedule(task),
        );
    let running = Running {
        future: RefCell::new(Some(future)),
        scheduled,
        driver,
        cause: Cell::new(Cause::current().work),
        awaiter,
    };
    engine::set_value(id, Rc::new(running));
    (id, runnable)
}

thread_local! {
    static POLLING: Cell<Option<Id>> = const { Cell::new(None) };
}

/// While this lives, futures are polled for one task, or for none.
pub(super) struct Polling(Option<Id>);

impl Polling {
    pub(super) fn start(task: Option<Id>) -> Self {
        Self(POLLING.replace(task))
    }

    pub(super) fn task() -> Option<Id> {
        POLLING.get()
    }
}

impl Drop for Polling {
    fn drop(&mut self) {
        POLLING.set(self.0);
    }
}

fn poll(id: Id, cx: &mut Context<'_>) -> Poll<()> {
    let is_woken = Polling::task() != Some(id);
    // Only the first poll of an async action that a cleanup calls comes after disposal has begun.
    if engine::is_disposed(id) && is_woken {
        return Poll::Ready(());
    }
    let Some((value, entered)) = engine::begin_poll(id) else {
        return Poll::Ready(());
    };
    let mut first = FirstPanic::default();
    let mut state = Poll::Ready(());
    if let Some(running) = value.downcast_ref::<Running>()
        && let Some(future) = &mut *running.future.borrow_mut()
    {
        let (_polling, acting) = (Polling::start(Some(id)), Acting::start(id));
        let _cause = InTask::start(&running.cause, is_woken);
        first.catch(|| state = running.driver.reactor.poll(future.as_mut(), cx));
        warnings::check_scope(&acting, id);
    }
    if state.is_pending() {
        warnings::check_waiting(id);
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
