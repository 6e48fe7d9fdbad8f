//! Lets an async rule answer although something that it reads, such as a clock, never stops changing.

use composables_runtime::__private::{Caller, Cause};

use crate::hooks::shared::Hunger;
use crate::{Instant, now};

/// The changes that tasks have made to what a rule read, since its last verdict.
#[derive(Clone, Copy, Default)]
pub(super) struct Churn {
    hunger: Hunger,
    /// When one of them last had the rule start over.
    heeded_at: Option<Instant>,
    /// Whether one has been put off since the rule was last asked.
    pub(super) is_owed: bool,
}

impl Churn {
    /// Notes a change, and tells whether it has to wait until the rule has answered. A person's never
    /// does, since a submit must not pass on a verdict about what they have typed over.
    pub(super) fn puts_off_a_change(&mut self) -> bool {
        if Cause::current().caller != Caller::Task {
            *self = Self::default();
            return false;
        }
        self.is_owed = (self.heeded_at).is_some_and(|at| now() - at < self.hunger.patience());
        if !self.is_owed {
            self.hunger.lose_a_load();
            self.heeded_at = Some(now());
        }
        self.is_owed
    }
}
