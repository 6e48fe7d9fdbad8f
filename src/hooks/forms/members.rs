//! The fields of a form at one moment, whatever their values' types.

use crate::Callback;
use crate::prelude::*;

/// From best to worst. A form stands as its worst field does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Valid,
    /// Nothing is known to be wrong, but a verdict is still to come.
    Undecided,
    Invalid,
}

/// What a form can have a field do.
#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    Touch,
    /// Ask the async rule now, unless it has answered or is being asked.
    Hurry,
    Reset,
    MarkSaved,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) standing: ReadSignal<Standing>,
    pub(super) checking: ReadSignal<bool>,
    pub(super) dirty: ReadSignal<bool>,
    /// How often the field has been reset or loaded.
    pub(super) restarts: ReadSignal<u64>,
    pub(super) obey: Callback<Order>,
}

/// A field whose scope has ended counts for nothing, since a row may end before its list says so.
#[derive(Clone, Debug, Default)]
pub struct Members {
    pub(super) fields: Vec<Member>,
    /// The `error` of each form that is part of this one.
    pub(super) errors: Vec<Signal<Option<String>>>,
}

impl Members {
    pub(super) fn standing(&self) -> Standing {
        let mut worst = Standing::Valid;
        for standing in self.fields.iter().filter_map(|it| it.standing.try_get()) {
            worst = worst.max(standing);
            // The rest cannot change the answer, so their rules need not run.
            if worst == Standing::Invalid {
                break;
            }
        }
        worst
    }

    pub(super) fn any(&self, flag: impl Fn(&Member) -> ReadSignal<bool>) -> bool {
        (self.fields.iter()).any(|field| flag(field).try_get() == Some(true))
    }

    pub(super) fn tell(&self, order: Order) {
        self.fields.iter().for_each(|field| field.obey.call(order));
    }

    /// A source of whether any of these fields has been reset or loaded since this call.
    pub(super) fn restarted(&self) -> impl Fn() -> bool + use<> {
        let count = |field: &Member| Some((field.restarts, field.restarts.try_get()?));
        let counts: Vec<_> = self.fields.iter().filter_map(count).collect();
        move || (counts.iter()).any(|(count, was)| count.try_get().is_some_and(|now| now != *was))
    }
}
