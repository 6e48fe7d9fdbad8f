//! Where stacks can be switched, deep runs go on in a new one, and nothing else changes.

use corosensei::stack::DefaultStack;

use super::{Limit, here};
use crate::engine::state::Id;
use crate::engine::with;

/// How much of a thread's own stack is used. Its size is unknown, and so is what the program needs.
pub(super) const TRUSTED: usize = 128 << 10;

/// Runs fill half of a segment, so the innermost has as much as a main thread would give it.
const SEGMENT: usize = 16 << 20;

pub(super) struct State {
    /// Kept, since the many reads of one closure may each cross over.
    spare: Option<DefaultStack>,
}

impl State {
    pub(super) const NEW: Self = Self { spare: None };
}

#[inline(always)]
pub(super) fn has_room_for_first_run(_: usize) -> bool {
    false
}

#[cold]
pub(super) fn make_room<R>(_: Id, run: impl FnOnce() -> R) -> Result<R, Limit> {
    let spare = with(|rt| rt.services.stack.platform.spare.take());
    let mut segment = spare
        .or_else(|| DefaultStack::new(SEGMENT).ok())
        .ok_or(Limit::Bytes)?;
    let result = corosensei::on_stack(&mut segment, || {
        with(|rt| rt.services.stack.floor = here() - SEGMENT / 2);
        run()
    });
    with(|rt| rt.services.stack.platform.spare = Some(segment));
    Ok(result)
}
