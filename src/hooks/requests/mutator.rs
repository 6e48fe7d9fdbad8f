//! `mutate`, for data that is `Clone` and for data that is not.
//!
//! `on_success` borrows the data, and `mutate` can neither share that borrow nor put off a closure
//! that is not `'static`. So there it changes a clone, if there can be one. A view's own `mutate`
//! has no receiver, and serves the path form for any `T`. A method call passes it by, and goes on
//! through `Deref`: to [`CloningMutator`] where `T: Clone`, and else to [`Mutator`].

use std::fmt;
use std::ops::Deref;

use super::outcome::Part;
use super::runner::Runner;
use crate::prelude::*;

#[doc(hidden)]
pub struct Mutator<T> {
    data: Part<T>,
    announce: Stored<Box<dyn Fn()>>,
}

impl<T> Clone for Mutator<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Mutator<T> {}

impl<T: 'static> Mutator<T> {
    pub(super) fn new<P: 'static>(data: Part<T>, runner: Runner<P>) -> Self {
        // What a run does to the data is part of its answer, and dates no other.
        let announce = move || {
            if !runner.is_in_run() {
                runner.tell(|machine| machine.mutate());
            }
        };
        Self {
            data,
            announce: stored(Box::new(announce)),
        }
    }

    #[track_caller]
    pub fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        let refuse = |_: &T| {
            panic!(
                "`mutate` was called in the request's own `on_success`, which borrows the data: \
                 call it as a method where `{}` is known to be `Clone`, or change the data in the \
                 fetcher",
                std::any::type_name::<T>()
            )
        };
        self.change(refuse, f);
    }

    #[track_caller]
    fn change(self, copy: impl FnOnce(&T) -> T, f: impl FnOnce(&mut Option<T>)) {
        self.announce.try_with(|announce| announce());
        self.data.change(copy, f);
    }
}

impl<T> fmt::Debug for Mutator<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mutator").finish_non_exhaustive()
    }
}

#[doc(hidden)]
pub struct CloningMutator<T>(pub(super) Mutator<T>);

impl<T> Clone for CloningMutator<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for CloningMutator<T> {}

impl<T: Clone + 'static> CloningMutator<T> {
    /// Changes `data` in place, as for an optimistic update.
    #[track_caller]
    pub fn mutate(self, f: impl FnOnce(&mut Option<T>)) {
        self.0.change(T::clone, f);
    }
}

impl<T> Deref for CloningMutator<T> {
    type Target = Mutator<T>;

    fn deref(&self) -> &Mutator<T> {
        &self.0
    }
}

impl<T> fmt::Debug for CloningMutator<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
