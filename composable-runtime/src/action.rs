use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::{self, Id, Kind, LocalTo, Read, origin};
use crate::handle::handle;

/// The closure behind a view's method. `F` is a `dyn Fn`.
pub struct Action<F: ?Sized> {
    id: Id,
    closure: LocalTo<F>,
}

handle!(Action<F: ?Sized>);

impl<F: ?Sized + 'static> Action<F> {
    /// Gives the closure to the current scope.
    #[must_use]
    #[track_caller]
    pub fn new(closure: Box<F>) -> Self {
        let id = engine::make("expose!", Kind::Action, Some(Rc::new(closure)), None);
        Self {
            id,
            closure: PhantomData,
        }
    }

    /// Calls the closure: batched, untracked, in its owner's scope. Panics after disposal.
    #[track_caller]
    pub fn call<R>(self, f: impl FnOnce(&F) -> R) -> R {
        match self.try_call(Read::Untracked, f) {
            Some(result) => result,
            None => disposed(self.id),
        }
    }

    /// As `call`, but does nothing after disposal.
    #[track_caller]
    pub fn call_unit(self, f: impl FnOnce(&F)) {
        self.try_call(Read::UntrackedWeak, f);
    }

    #[track_caller]
    fn try_call<R>(self, read: Read, f: impl FnOnce(&F) -> R) -> Option<R> {
        let calling = engine::begin_call(self.id, read, Location::caller())?;
        let closure: &Box<F> =
            (calling.0.downcast_ref()).expect("a handle has the type of its node");
        Some(f(closure))
    }
}

#[cold]
#[track_caller]
fn disposed(id: Id) -> ! {
    engine::gone(format!(
        "the action {} was called at {}, after its scope was disposed, and has no result to give",
        origin(id),
        Location::caller()
    ))
}
