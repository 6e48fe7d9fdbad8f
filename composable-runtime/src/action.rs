use std::any::Any;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::arena::{Body, Id, kind};
use crate::engine::batch::Batch;
use crate::engine::origin::{handle, origin};
use crate::engine::tree::{self, Entered, LocalTo, Reads};
use crate::engine::with;

/// The closure behind a view's method. `F` is a `dyn Fn`.
pub struct Action<F: ?Sized> {
    id: Id,
    closure: LocalTo<F>,
}

handle!(Action<F: ?Sized>);

struct Closure<F: ?Sized>(Box<F>);

impl<F: ?Sized + 'static> Body for Closure<F> {}

/// The fields drop in order: effects run only after the scope has been left.
struct Calling {
    body: Rc<dyn Body>,
    _entered: Entered,
    _batch: Batch,
}

#[inline]
fn begin(id: Id) -> Option<Calling> {
    with(|rt| {
        let body = rt.graph.nodes.get(id)?.body.clone()?;
        Some(Calling {
            body,
            _entered: rt.enter(id.ix(), Reads::Untracked),
            _batch: rt.open_batch(),
        })
    })
}

impl<F: ?Sized + 'static> Action<F> {
    /// Gives the closure to the current scope.
    #[must_use]
    #[track_caller]
    pub fn new(closure: Box<F>) -> Self {
        let id = tree::make("expose!", kind::ACTION, 0, Some(Rc::new(Closure(closure))));
        Self {
            id,
            closure: PhantomData,
        }
    }

    /// Calls the closure: batched, untracked, in its owner's scope. Panics after disposal.
    #[track_caller]
    pub fn call<R>(self, f: impl FnOnce(&F) -> R) -> R {
        let Some(calling) = begin(self.id) else {
            disposed(self.id)
        };
        f(Self::closure(&calling))
    }

    /// As `call`, but does nothing after disposal.
    pub fn call_unit(self, f: impl FnOnce(&F)) {
        if let Some(calling) = begin(self.id) {
            f(Self::closure(&calling));
        }
    }

    fn closure(calling: &Calling) -> &F {
        let body: &dyn Any = &*calling.body;
        &body
            .downcast_ref::<Closure<F>>()
            .expect("a handle has the type of its node")
            .0
    }
}

#[cold]
#[track_caller]
fn disposed(id: Id) -> ! {
    panic!(
        "the action {} was called at {}, after its scope was disposed, and has no result to give",
        origin(id),
        Location::caller()
    )
}
