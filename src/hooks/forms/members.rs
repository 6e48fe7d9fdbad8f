//! The fields of a form at one moment, whatever their values' types.

use super::save::{Moment, Save};
use crate::Callback;
use crate::prelude::*;

/// What a form can have a field do.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Touch,
    /// Ask the async rule now, unless it has answered or is being asked.
    Hurry,
    Reset,
    /// Note the value that this save sends.
    Enter(Save),
    /// Take in the writes that the open batch has made.
    CatchUp,
    MarkSaved {
        /// The caller is a save of this very form, so a field that it did not send has joined since.
        only_if_sent: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    /// How often the field has been reset or loaded.
    pub(super) restarts: ReadSignal<u64>,
    /// When it last was.
    pub(super) started: Stored<Moment>,
    pub(super) obey: Callback<Order>,
}

/// A field whose scope has ended counts for nothing, since a row may end before its list says so.
#[derive(Clone, Debug, Default)]
pub struct Members {
    pub(super) fields: Vec<Member>,
    /// For this form and each that is part of it, what a reset does to its submission.
    pub(super) forms: Vec<Callback<()>>,
}

impl Members {
    pub(super) fn tell(&self, order: Order) {
        self.fields.iter().for_each(|field| field.obey.call(order));
    }

    /// Whether there are fields, and someone else has reset or loaded each since `save` began.
    pub(super) fn have_all_left(&self, save: Save) -> bool {
        let starts = self.fields.iter().filter_map(|it| it.started.try_get());
        starts.min().is_some_and(|start| start > save.began)
    }

    /// A source of whether any of these fields has been reset or loaded since this call.
    pub(super) fn restarted(&self) -> impl Fn() -> bool + use<> {
        let count = |field: &Member| Some((field.restarts, field.restarts.try_get()?));
        let counts: Vec<_> = self.fields.iter().filter_map(count).collect();
        move || (counts.iter()).any(|(count, was)| count.try_get().is_some_and(|now| now != *was))
    }
}
