use crate::prelude::*;

use crate::hooks::shared::Timer;

/// The argument that a debounce or a throttle is holding back, and the timer that will release it.
pub(super) struct HeldCall<A> {
    pub(super) pending: Signal<bool>,
    pub(super) timer: Timer,
    argument: Stored<Option<A>>,
}

impl<A> Clone for HeldCall<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for HeldCall<A> {}

impl<A: 'static> HeldCall<A> {
    pub(super) fn new() -> Self {
        Self {
            pending: signal(false),
            timer: Timer::new(),
            argument: stored(None),
        }
    }

    pub(super) fn hold(self, argument: A) {
        self.pending.set(true);
        self.argument.set(Some(argument));
    }

    /// Ends the wait, and gives up the argument if there was one.
    pub(super) fn take(self) -> Option<A> {
        self.timer.cancel();
        self.pending.set(false);
        self.argument.with_mut(Option::take)
    }
}
