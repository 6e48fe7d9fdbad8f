//! The steps of a history, and which changes of its signal make one.
//!
//! A change is recorded once effects have had their say, so a value that one of them corrects at
//! once never becomes a step. What they make of a restored value is no step either: were it one,
//! each undo would restore that value again, and get no further.

use std::collections::VecDeque;

use crate::prelude::*;
use crate::{after_effects, before_effects, is_same};

type Steps<T> = Signal<VecDeque<T>>;

pub(super) struct Timeline<T> {
    source: Signal<T>,
    capacity: usize,
    past: Steps<T>,
    future: Steps<T>,
    present: Signal<Present<T>>,
    phase: Signal<Phase>,
    /// Goes up when the source wakes its readers. Comparing alone would not do, since a struct with
    /// a NaN in it differs even from itself.
    version: ReadSignal<u64>,
}

struct Present<T> {
    /// What the source held at `version`.
    value: T,
    version: u64,
    /// The step as it was restored, if `value` is an effect's correction of it. The next undo or
    /// redo puts it back, since the effect may allow it later.
    uncorrected: Option<T>,
}

/// What a change of the source means now.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// It is a new step.
    Editing,
    /// It is a new step too, made by the batch that has just restored one.
    Restored,
    /// It is an effect's correction of the step that was restored.
    Correcting,
}

impl<T> Clone for Timeline<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Timeline<T> {}

impl<T: Clone + PartialEq + 'static> Timeline<T> {
    pub(super) fn new(source: Signal<T>, capacity: usize) -> Self {
        let mut writes = 0;
        let version = computed(move || {
            source.try_with(|_| writes += 1);
            writes
        });
        let this = Self {
            source,
            capacity,
            past: signal(VecDeque::new()),
            future: signal(VecDeque::new()),
            present: signal(Present {
                value: source.get(),
                version: version.get(),
                uncorrected: None,
            }),
            phase: signal(Phase::Editing),
            version,
        };
        watch(version, move |_, _| after_effects(move || this.settle()));
        this
    }

    pub(super) fn can_undo(self) -> bool {
        !self.past.with(VecDeque::is_empty) || (self.capacity > 0 && self.is_edited())
    }

    pub(super) fn can_redo(self) -> bool {
        !self.future.with(VecDeque::is_empty) && !self.is_edited()
    }

    pub(super) fn undo(self) {
        if self.can_undo() {
            self.travel(self.past, self.future);
        }
    }

    pub(super) fn redo(self) {
        if self.can_redo() {
            self.travel(self.future, self.past);
        }
    }

    pub(super) fn clear(self) {
        if self.is_edited() {
            self.record();
            self.expect_corrections();
        }
        self.past.update(VecDeque::clear);
        self.future.update(VecDeque::clear);
    }

    fn travel(self, from: Steps<T>, to: Steps<T>) {
        if self.source.try_with(|_| ()).is_none() {
            return;
        }
        self.record();
        let Some(copy) = from.with(|steps| steps.back().cloned()) else {
            return;
        };
        // First, so that no step is lost if the source is on loan and this panics.
        self.source.set(copy);
        let mut step = None;
        from.update(|steps| step = steps.pop_back());
        let Some(step) = step else { return };
        let is_corrected = is_same(&step, &step) && self.differs_from(&step);
        let old = self.move_to(step);
        self.push(to, old.uncorrected.unwrap_or(old.value));
        // The setter of a `writable` does not wait for the batch to end.
        if is_corrected {
            self.take_correction();
        }
        self.expect_corrections();
    }

    /// Unless the open batch goes on to edit the present value, what effects make of it is no step.
    fn expect_corrections(self) {
        self.phase.set(Phase::Restored);
        before_effects(move || {
            if self.phase.get() == Phase::Restored && !self.has_changed() {
                self.phase.set(Phase::Correcting);
            }
        });
        after_effects(move || self.settle());
    }

    fn settle(self) {
        self.record();
        self.phase.set(Phase::Editing);
    }

    fn record(self) {
        if !self.has_changed() {
            return;
        }
        if self.phase.get() == Phase::Correcting {
            return self.take_correction();
        }
        self.push(self.past, self.move_to(self.source.get()).value);
        if !self.future.with(VecDeque::is_empty) {
            self.future.update(VecDeque::clear);
        }
    }

    fn take_correction(self) {
        let old = self.move_to(self.source.get());
        let step = old.uncorrected.unwrap_or(old.value);
        self.present.update(|it| it.uncorrected = Some(step));
    }

    /// Whether the source has a change that will be a step, but is not one yet.
    fn is_edited(self) -> bool {
        self.phase.get() != Phase::Correcting && self.has_changed()
    }

    fn has_changed(self) -> bool {
        let version = self.version.get();
        (self.present).with(|it| it.version != version && self.differs_from(&it.value))
    }

    /// An effect may have ended the source's scope, and then there is nothing to record.
    fn differs_from(self, old: &T) -> bool {
        self.source.try_with(|new| !is_same(old, new)) == Some(true)
    }

    /// Gives the present that was.
    fn move_to(self, value: T) -> Present<T> {
        let mut other = Present {
            value,
            version: self.version.get(),
            uncorrected: None,
        };
        self.present.update(|it| std::mem::swap(it, &mut other));
        other
    }

    fn push(self, to: Steps<T>, step: T) {
        to.update(|steps| {
            steps.push_back(step);
            steps.drain(..steps.len().saturating_sub(self.capacity));
        });
    }
}
