//! Catching users' panics, so that the work around them can finish first.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

pub(super) type Panic = Box<dyn Any + Send>;

/// Whether a run can be left half way. On wasm, and with `panic = "abort"`, it cannot.
pub(super) const CAN_UNWIND: bool = cfg!(panic = "unwind");

#[inline(always)]
pub(crate) fn catch<R>(f: impl FnOnce() -> R) -> Result<R, Panic> {
    // A debug build would spend five frames on catching nothing, and a page's stack is small.
    if CAN_UNWIND {
        panic::catch_unwind(AssertUnwindSafe(f))
    } else {
        Ok(f())
    }
}

/// Unwinds a run that the engine began of its own accord, and that cannot go on. It holds the
/// message to panic with, should no such run catch it.
pub(super) struct Abandoned(String);

/// Panics with `message`, but in silence if the run can be `abandoned`.
#[track_caller]
pub(super) fn give_up(abandoned: bool, message: String) -> ! {
    if abandoned && CAN_UNWIND {
        panic::resume_unwind(Box::new(Abandoned(message)));
    }
    panic!("{message}")
}

/// The first panic among several calls that must all be made.
#[derive(Default)]
#[must_use]
pub(crate) struct FirstPanic(pub(super) Option<Panic>);

impl FirstPanic {
    #[inline]
    pub(crate) fn catch(&mut self, f: impl FnOnce()) {
        if let Err(panic) = catch(f) {
            self.0.get_or_insert(panic);
        }
    }

    pub(super) fn keep(&mut self, panic: Panic) {
        match panic.downcast::<Abandoned>() {
            Ok(abandoned) => self.catch(|| panic!("{}", abandoned.0)),
            Err(panic) => _ = self.0.get_or_insert(panic),
        }
    }

    pub(crate) fn happened(&self) -> bool {
        self.0.is_some()
    }

    /// Resumes the panic, unless the thread is unwinding already, when that could abort.
    #[inline]
    pub(crate) fn resume(self) {
        if let Some(panic) = self.0
            && !std::thread::panicking()
        {
            panic::resume_unwind(panic);
        }
    }
}
