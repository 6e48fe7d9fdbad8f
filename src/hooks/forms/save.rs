//! A `send` under way, and telling its calls from those of the user, who goes on typing.

use std::cell::Cell;
use std::rc::Rc;

use crate::prelude::*;
use crate::{HandleId, after_effects};

thread_local! {
    static CLOCK: Cell<Moment> = const { Cell::new(Moment(0)) };
    static RUNNING: Cell<Option<Save>> = const { Cell::new(None) };
}

/// Says which of two things came first. The app's clock cannot, within one instant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment(u64);

impl Moment {
    /// Later than any before it.
    pub(super) fn next() -> Self {
        CLOCK.set(Self(CLOCK.get().0 + 1));
        CLOCK.get()
    }
}

/// One `send`, from its first poll to its end.
#[derive(Clone, Copy)]
pub(super) struct Save {
    pub(super) began: Moment,
    /// Ends with the save.
    pub(super) scope: Scope,
    /// When its form was last reset by anyone else.
    pub(super) form_reset: Stored<Moment>,
    pub(super) submitter: Caller,
}

impl Save {
    /// The save whose `send` is being polled.
    pub(super) fn running() -> Option<Self> {
        RUNNING.get()
    }

    /// Calls `poll` as this save's own work.
    pub(super) fn run<R>(self, poll: impl FnOnce() -> R) -> R {
        struct Restore(Option<Save>);

        impl Drop for Restore {
            fn drop(&mut self) {
                RUNNING.set(self.0);
            }
        }

        let _restore = Restore(RUNNING.replace(Some(self)));
        poll()
    }

    /// Whether its form has gone on without it.
    pub(super) fn is_left_behind(self) -> bool {
        (self.form_reset.try_get()).is_some_and(|reset| reset > self.began)
    }
}

/// Where a call comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    /// A `send` itself, or an action or effect that runs within its poll.
    Send,
    /// An action, an effect or a batch, in this scope.
    Batch(HandleId),
    /// Code that runs straight in this scope, as a task does after its first wait.
    Straight(HandleId),
    /// Code outside any scope, such as a host's event handler.
    Host,
}

impl Caller {
    /// Ask before entering an action, which is a batch and has a scope of its own.
    pub(super) fn current() -> Self {
        if Save::running().is_some() {
            return Self::Send;
        }
        match Scope::try_current() {
            None => Self::Host,
            Some(scope) if scope.is_disposed() || is_in_batch() => Self::Batch(scope.id()),
            Some(scope) => Self::Straight(scope.id()),
        }
    }

    /// Whether this call, made outside the poll of `save`, may still be its work.
    ///
    /// An async action that `send` awaits goes on in a task of its own, and a request calls back from
    /// its own too. Neither can be traced to `send`. So a call is taken for one of those unless it
    /// comes from where the submit did, since it is safer to leave text unsaved than to call it saved.
    /// A save that `is_outdated` is given no batches, or one that hangs would make every handler's
    /// call count for nothing.
    pub(super) fn may_work_for(self, save: Save, is_outdated: bool) -> bool {
        match self {
            Self::Send | Self::Host => false,
            Self::Batch(_) => self != save.submitter && !is_outdated,
            Self::Straight(_) => self != save.submitter,
        }
    }
}

fn is_in_batch() -> bool {
    let has_run = Rc::new(Cell::new(false));
    let flag = has_run.clone();
    after_effects(move || flag.set(true));
    !has_run.get()
}
