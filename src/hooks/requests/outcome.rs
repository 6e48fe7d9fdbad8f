//! A request's `data` and `error`, written without comparing or cloning either.

use std::mem;

use crate::prelude::*;

/// A field that can be lent to a callback, which may in turn change it.
pub(super) struct Part<T> {
    pub(super) value: Signal<Option<T>>,
    loan: Stored<Loan<T>>,
}

enum Loan<T> {
    None,
    Lent,
    /// Lent, and to be replaced by this when it comes back.
    Replaced(Option<T>),
}

impl<T> Clone for Part<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Part<T> {}

impl<T: 'static> Part<T> {
    pub(super) fn new() -> Self {
        Self {
            value: signal(None),
            loan: stored(Loan::None),
        }
    }

    pub(super) fn fill(self, value: T, report: impl Fn(&T)) {
        struct Return<T: 'static>(Part<T>);

        impl<T> Drop for Return<T> {
            fn drop(&mut self) {
                if let Loan::Replaced(next) = self.0.swap_loan(Loan::None) {
                    self.0.replace(next);
                }
            }
        }

        self.replace(Some(value));
        self.loan.set(Loan::Lent);
        let _return = Return(self);
        self.value.with(|value| value.iter().for_each(report));
    }

    pub(super) fn is_filled(self) -> bool {
        untrack(|| self.value.try_with(Option::is_some)) == Some(true)
    }

    /// Wakes nobody if it is empty already.
    pub(super) fn clear(self) {
        if self.is_lent() {
            self.loan.set(Loan::Replaced(None));
        } else if self.is_filled() {
            self.replace(None);
        }
    }

    /// While the value is lent, `f` changes a `copy` of it.
    #[track_caller]
    pub(super) fn change(self, copy: impl FnOnce(&T) -> T, f: impl FnOnce(&mut Option<T>)) {
        if !self.is_lent() {
            return self.value.update(|value| untrack(|| f(value)));
        }
        untrack(|| {
            let mut next = match self.swap_loan(Loan::Lent) {
                Loan::Replaced(next) => next,
                _ => self.value.with(|value| value.as_ref().map(copy)),
            };
            f(&mut next);
            self.loan.set(Loan::Replaced(next));
        });
    }

    fn is_lent(self) -> bool {
        self.loan.try_with(|loan| !matches!(loan, Loan::None)) == Some(true)
    }

    fn swap_loan(self, new: Loan<T>) -> Loan<T> {
        self.loan.with_mut(|loan| mem::replace(loan, new))
    }

    /// The old value is dropped after the update, so that its `Drop` may read the new one.
    fn replace(self, mut other: Option<T>) {
        self.value.update(|value| mem::swap(value, &mut other));
    }
}
