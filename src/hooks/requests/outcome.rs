//! A request's `data` and `error`, written without comparing or cloning either.

use std::cell::Cell;
use std::rc::Rc;

use crate::prelude::*;

pub(super) struct Outcome<T, E> {
    pub(super) data: Signal<Option<T>>,
    pub(super) error: Signal<Option<E>>,
    /// Has a second owner while `error` is lent to a callback, and then notes a wish to clear it.
    loan: Stored<Rc<Cell<bool>>>,
}

impl<T, E> Clone for Outcome<T, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, E> Copy for Outcome<T, E> {}

impl<T: 'static, E: 'static> Outcome<T, E> {
    pub(super) fn new() -> Self {
        Self {
            data: signal(None),
            error: signal(None),
            loan: stored(Rc::default()),
        }
    }

    pub(super) fn succeed(self, data: T, report: impl Fn(&T)) {
        self.data.update(|old| *old = Some(data));
        self.data.with(|data| data.iter().for_each(report));
    }

    /// `report` may start another run, which clears the error as soon as it is given back.
    pub(super) fn fail(self, error: E, report: impl Fn(&E)) {
        self.error.update(|old| *old = Some(error));
        let must_clear = {
            let loan = self.loan.get();
            loan.set(false);
            self.error.with(|error| error.iter().for_each(report));
            loan.get()
        };
        if must_clear {
            self.clear_error();
        }
    }

    #[track_caller]
    pub(super) fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        self.data.update(|data| untrack(|| f(data)));
    }

    pub(super) fn clear_error(self) {
        self.loan.with(|loan| match Rc::strong_count(loan) {
            1 => empty(self.error),
            _ => loan.set(true),
        });
    }

    pub(super) fn clear(self) {
        empty(self.data);
        self.clear_error();
    }
}

/// Wakes nobody if it is empty already.
fn empty<T: 'static>(field: Signal<Option<T>>) {
    if field.with(Option::is_some) {
        field.update(|value| *value = None);
    }
}
