//! A request's `data` and `error`, written without comparing or cloning either.

use std::cell::Cell;
use std::rc::Rc;

use crate::prelude::*;

pub(super) struct Outcome<T, E> {
    pub(super) data: Part<T>,
    pub(super) error: Part<E>,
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
            data: Part::new(),
            error: Part::new(),
        }
    }

    #[track_caller]
    pub(super) fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        self.data.value.update(|data| untrack(|| f(data)));
    }
}

pub(super) struct Part<T> {
    pub(super) value: Signal<Option<T>>,
    /// Has a second owner while `value` is lent to a callback, and then notes a wish to clear it.
    loan: Stored<Rc<Cell<bool>>>,
}

impl<T> Clone for Part<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Part<T> {}

impl<T: 'static> Part<T> {
    fn new() -> Self {
        Self {
            value: signal(None),
            loan: stored(Rc::default()),
        }
    }

    /// `report` may run or reset the request, which clears the value as soon as it is given back.
    pub(super) fn fill(self, value: T, report: impl Fn(&T)) {
        self.replace(Some(value));
        let must_clear = {
            let loan = self.loan.get();
            loan.set(false);
            self.value.with(|value| value.iter().for_each(report));
            loan.get()
        };
        if must_clear {
            self.clear();
        }
    }

    /// Wakes nobody if it is empty already.
    pub(super) fn clear(self) {
        if self.loan.with(Rc::strong_count) > 1 {
            self.loan.with(|loan| loan.set(true));
        } else if self.value.with(Option::is_some) {
            self.replace(None);
        }
    }

    /// The old value is dropped after the update, so that its `Drop` may read the new one.
    fn replace(self, mut other: Option<T>) {
        self.value.update(|value| std::mem::swap(value, &mut other));
    }
}
