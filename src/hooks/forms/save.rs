//! A `send` under way, and telling its calls from those of the user, who goes on typing.

use std::cell::{Cell, RefCell};

use composables_runtime::__private::Cause;

use crate::prelude::*;

thread_local! {
    static CLOCK: Cell<Moment> = const { Cell::new(Moment(0)) };
    /// The saves under way, each with the id of the work that its tasks give as their cause.
    static UNDER_WAY: RefCell<Vec<(u64, Save)>> = const { RefCell::new(Vec::new()) };
}

/// Says which of two things came first. The app's clock cannot, within one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    form_reset: Stored<Moment>,
}

impl Save {
    /// Makes the running task a save, until the current scope ends. Its pace must have begun.
    pub(super) fn begin(form_reset: Stored<Moment>) -> Self {
        let save = Self {
            began: Moment::next(),
            scope: Scope::current(),
            form_reset,
        };
        // The tasks that `send` starts take its cause along.
        let id = Cause::current().work.map(|work| work.id);
        UNDER_WAY.with_borrow_mut(|saves| saves.extend(id.map(|id| (id, save))));
        on_cleanup(move || {
            _ = UNDER_WAY.try_with(|saves| saves.borrow_mut().retain(|it| !it.1.is(save)));
        });
        save
    }

    /// The save whose `send` has led to the caller, be it through async actions and other tasks.
    pub(super) fn current() -> Option<Self> {
        let id = Cause::current().work?.id;
        let find = |saves: &[(u64, Self)]| Some(saves.iter().find(|it| it.0 == id)?.1);
        UNDER_WAY.try_with(|saves| find(&saves.borrow())).ok()?
    }

    pub(super) fn is(self, other: Self) -> bool {
        self.began == other.began
    }

    /// Whether its form has gone on without it.
    pub(super) fn is_left_behind(self) -> bool {
        (self.form_reset.try_get()).is_some_and(|reset| reset > self.began)
    }
}

/// Whether another hook's work has led to the caller, as to a request's callback.
///
/// Such work is a cause of its own, and hides whether a `send` started it. It is safer to leave text
/// unsaved than to call it saved, so what it marks or refuses is taken to be about what was sent.
pub(super) fn is_from_other_work() -> bool {
    Cause::current().work.is_some() && Save::current().is_none()
}
