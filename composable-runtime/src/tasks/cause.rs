//! What led to the code that is running. The hooks ask, to tell a loop from a person.
//!
//! A task takes the cause of the code that spawned it, so a cause is known across an `.await`.

use std::cell::Cell;

use super::platform::Instant;

/// What is known of why this code runs.
#[derive(Clone, Copy, Debug)]
pub struct Cause {
    /// The app has woken a task, as for a timer or a message. Otherwise the host has called in, as
    /// for a click.
    pub is_task: bool,
    /// The piece of a hook's async work that set this code off, if one did.
    pub work: Option<Work>,
}

/// A piece of a hook's async work, such as one load, and how it came about.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// No other piece on this thread has the same.
    pub id: u64,
    /// When it ended, or if it has not, when it began.
    pub at: Instant,
    /// Whether it has ended in a failure.
    pub has_failed: bool,
    /// How many pieces in a row, this one included, have each set off the next.
    pub chain: u32,
    /// How many of those have failed since one last succeeded.
    pub failures: u32,
}

thread_local! {
    static CAUSE: Cell<Cause> = const { Cell::new(Cause { is_task: false, work: None }) };
    static IS_IN_TASK: Cell<bool> = const { Cell::new(false) };
}

impl Cause {
    /// The cause of the caller.
    #[must_use]
    pub fn current() -> Self {
        CAUSE.get()
    }

    /// From here on, `work` is the cause of all that the running task does.
    pub fn set_work(work: Work) {
        let work = Some(work);
        if IS_IN_TASK.get() {
            CAUSE.set(Self {
                work,
                ..CAUSE.get()
            });
        }
    }
}

/// While this lives, a task's cause is the current one.
pub(super) struct InTask<'a> {
    work: &'a Cell<Option<Work>>,
    outer: Cause,
    was_in_task: bool,
}

impl<'a> InTask<'a> {
    /// The first poll of an async action is not `is_woken`: it is part of the call.
    pub(super) fn start(work: &'a Cell<Option<Work>>, is_woken: bool) -> Self {
        let outer = CAUSE.get();
        CAUSE.set(Cause {
            is_task: is_woken || outer.is_task,
            work: work.get(),
        });
        Self {
            work,
            outer,
            was_in_task: IS_IN_TASK.replace(true),
        }
    }
}

impl Drop for InTask<'_> {
    fn drop(&mut self) {
        self.work.set(CAUSE.replace(self.outer).work);
        IS_IN_TASK.set(self.was_in_task);
    }
}
