use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::{self, Acting, Id, Kind, LocalTo, Place, Read, Reads, Value, origin};
use crate::handle::handle;
use crate::tasks::call::Call;
use crate::warnings;

/// The closure behind a view's method. `F` is a `dyn Fn`.
pub struct Action<F: ?Sized> {
    pub(crate) id: Id,
    closure: LocalTo<F>,
}

handle!(Action<F: ?Sized>);

impl<F: ?Sized + 'static> Action<F> {
    /// Gives the closure to the current scope.
    #[must_use]
    #[track_caller]
    pub fn new(closure: Box<F>) -> Self {
        Self::made_by("expose!", closure)
    }

    #[track_caller]
    pub(crate) fn made_by(what: &str, closure: Box<F>) -> Self {
        Self::from_id(engine::make(
            what,
            Kind::Action,
            Some(Rc::new(closure)),
            None,
        ))
    }

    pub(crate) fn from_id(id: Id) -> Self {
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

    /// As `call`, but starts the future that `f` gives as a task. After disposal, that is cancelled.
    #[track_caller]
    pub fn call_async<R: 'static, Fut: Future<Output = R> + 'static>(
        self,
        name: &'static str,
        f: impl FnOnce(Rc<Box<F>>) -> Fut,
    ) -> Call<R> {
        self.call_async_at(Location::caller(), name, f)
    }

    pub(crate) fn call_async_at<R: 'static, Fut: Future<Output = R> + 'static>(
        self,
        place: Place,
        name: &'static str,
        f: impl FnOnce(Rc<Box<F>>) -> Fut,
    ) -> Call<R> {
        let acting = Acting::start(self.id);
        let calling = engine::begin_call(self.id, Read::UntrackedWeak, place);
        // A scope's cleanups may call its actions. After those, nothing starts.
        let may_start = !engine::is_disposed(self.id) || engine::cleanup_call(place).is_some();
        let Some(calling) = calling.filter(|_| may_start) else {
            return Call::never_started(name, self.id);
        };
        let closure = calling.0.clone().downcast().expect(HAS_ITS_TYPE);
        let future = f(closure);
        warnings::check_scope(&acting, self.id);
        Call::start(place, name, self.id, future)
    }

    /// Calls the closure as the caller's own code. With no scope current, it has its owner's.
    #[track_caller]
    pub fn get<R>(self, f: impl FnOnce(&F) -> R) -> R {
        let closure = self.closure();
        let is_outside = engine::current_scope().is_none();
        let _entered = is_outside.then(|| engine::enter(self.id, Reads::Tracked));
        f(Self::typed(&closure))
    }

    /// Calls the closure as the composable `name`, in a new scope under the caller's.
    #[track_caller]
    pub fn compose<R>(self, name: &'static str, f: impl FnOnce(&F) -> R) -> R {
        let closure = self.closure();
        let _setup = engine::begin_setup(Kind::Composable, Some(name));
        f(Self::typed(&closure))
    }

    #[track_caller]
    pub(crate) fn try_call<R>(self, read: Read, f: impl FnOnce(&F) -> R) -> Option<R> {
        let acting = Acting::start(self.id);
        let calling = engine::begin_call(self.id, read, Location::caller())?;
        let result = f(Self::typed(&calling.0));
        if size_of::<R>() > 0 {
            warnings::check_result(&acting, self.id, Location::caller());
        }
        warnings::check_scope(&acting, self.id);
        Some(result)
    }

    #[track_caller]
    fn closure(self) -> Value {
        match engine::lend(self.id, Read::Untracked, Location::caller()) {
            Some(loan) => loan.value,
            None => disposed(self.id),
        }
    }

    fn typed(value: &Value) -> &F {
        value.downcast_ref::<Box<F>>().expect(HAS_ITS_TYPE)
    }
}

const HAS_ITS_TYPE: &str = "a handle has the type of its node";

#[cold]
#[track_caller]
pub(crate) fn disposed(id: Id) -> ! {
    engine::gone(format!(
        "the action {} was called at {}, after its scope was disposed, and has no result to give",
        origin(id),
        Location::caller()
    ))
}
