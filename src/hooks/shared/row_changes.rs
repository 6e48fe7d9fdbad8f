//! A count of the times that mounted rows have followed a change to their list.
//!
//! A read of such rows may mount and unmount some, and their setups and cleanups may write. So code that
//! sees this count rise cannot trust what it read before.

use std::cell::Cell;

thread_local! {
    static COUNT: Cell<u64> = const { Cell::new(0) };
}

pub(crate) fn row_changes() -> u64 {
    COUNT.get()
}

/// The effect that mounts the rows of a list. Each of its runs but the first is counted.
#[track_caller]
pub(crate) fn rows_effect(mut f: impl FnMut() + 'static) -> crate::Effect {
    let mut is_first = true;
    crate::effect(move || {
        COUNT.set(COUNT.get() + u64::from(!std::mem::take(&mut is_first)));
        f();
    })
}
