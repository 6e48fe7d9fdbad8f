//! Knowing that a view is in the middle of catching up.

use std::cell::Cell;
use std::rc::Rc;

/// Counts the runs on the stack that bring one view up to date. Code that one of them sets off, such
/// as a new row's effect, may read the view, and finds it half way.
#[derive(Clone, Default)]
pub(super) struct Busy(Rc<Cell<u32>>);

impl Busy {
    pub(super) fn is_busy(&self) -> bool {
        self.0.get() > 0
    }

    pub(super) fn during<R>(&self, f: impl FnOnce() -> R) -> R {
        struct Leave<'a>(&'a Cell<u32>);

        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.set(self.0.get() - 1);
            }
        }

        self.0.set(self.0.get() + 1);
        let _leave = Leave(&self.0);
        f()
    }
}
