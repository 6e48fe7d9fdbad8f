//! The steps of a history, and which changes of its signal make one.
//!
//! A change is recorded once effects have had their say, so a value that one of them corrects at
//! once never becomes a step. What they make of a restored value is no step either: were it one,
//! each undo would restore that value again, and get no further.

use std::collections::VecDeque;

use super::aftermath::after_effects;
use crate::hooks::same::same;
use crate::prelude::*;

type Steps<T> = Signal<VecDeque<T>>;

pub(super) struct Timeline<T> {
    source: Signal<T>,
    capacity: usize,
    past: Steps<T>,
    future: Steps<T>,
    present: Signal<Present<T>>,
    phase: Signal<Phase<T>>,
    /// Goes up when the source wakes its readers.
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
enum Phase<T> {
    /// It is a new step.
    Editing,
    /// A step took the place of `left` in a batch that is still open. The batch may edit it.
    Restored { left: T },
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
            source.with(|_| writes += 1);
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
        let record_later = after_effects(move || {
            // One of those effects may have ended the source's scope.
            if source.try_with(|_| ()).is_some() {
                this.record();
                this.enter(Phase::Editing);
            }
        });
        let is_editing = move || this.phase.with(|phase| matches!(phase, Phase::Editing));
        watch((version, is_editing), move |&(new, editing), &(old, _)| {
            if new != old || !editing {
                this.begin_effects();
                record_later();
            }
        });
        this
    }

    pub(super) fn can_undo(self) -> bool {
        !self.past.with(VecDeque::is_empty) || (self.capacity > 0 && self.is_edited())
    }

    pub(super) fn can_redo(self) -> bool {
        !self.future.with(VecDeque::is_empty) && !self.is_edited()
    }

    /// Gives the value that was left, if there was a step to undo.
    pub(super) fn undo(self) -> Option<T> {
        self.travel(self.past, self.future)
    }

    /// Gives the value that was left, if there was a step to redo.
    pub(super) fn redo(self) -> Option<T> {
        self.travel(self.future, self.past)
    }

    /// Follows the action that left `left`. Effects have run by now, unless its caller is a batch.
    pub(super) fn arrive(self, left: T) {
        if self.is_correcting() {
            self.enter(Phase::Restored { left });
        }
    }

    pub(super) fn clear(self) {
        self.record();
        self.past.update(VecDeque::clear);
        self.future.update(VecDeque::clear);
    }

    fn travel(self, from: Steps<T>, to: Steps<T>) -> Option<T> {
        self.record();
        let copy = from.with(|steps| steps.back().cloned())?;
        let before = self.version.get();
        // First, so that no step is lost if the source is on loan and this panics.
        self.source.set(copy);
        let mut step = None;
        from.update(|steps| step = steps.pop_back());
        let step = step?;
        // Only the version can show that a value which differs from itself is still there. For any
        // other it is left unread, for the sake of `was_turned_back`.
        let version = if same(&step, &step) {
            before
        } else {
            self.version.get()
        };
        let old = self.move_to(step, version);
        self.push(to, old.uncorrected.unwrap_or_else(|| old.value.clone()));
        self.enter(Phase::Correcting);
        // The setter of a `writable` has corrected it already.
        self.record();
        Some(old.value)
    }

    /// The batch is over. A change since its undo or redo is its own, or that of an older effect.
    fn begin_effects(self) {
        let is_untouched_by_batch = self.phase.with(|phase| match phase {
            Phase::Restored { left } => Some(!self.has_changed() || self.was_turned_back(left)),
            Phase::Editing | Phase::Correcting => None,
        });
        match is_untouched_by_batch {
            Some(true) => self.enter(Phase::Correcting),
            Some(false) => self.enter(Phase::Editing),
            None => {}
        }
    }

    /// Whether an effect saw the restored value and put `left` back. Had the batch itself set the
    /// source away and back, that would have woken nobody, and the version would be as it was.
    fn was_turned_back(self, left: &T) -> bool {
        self.was_written() && self.source.with(|value| same(value, left))
    }

    fn record(self) {
        if self.has_changed() {
            let old = self.move_to(self.source.get(), self.version.get());
            if self.is_correcting() {
                let step = old.uncorrected.unwrap_or(old.value);
                self.present.update(|it| it.uncorrected = Some(step));
            } else {
                self.push(self.past, old.value);
                self.future.update(VecDeque::clear);
                self.enter(Phase::Editing);
            }
        }
    }

    /// Whether the source has a change that will be a step, but is not one yet.
    fn is_edited(self) -> bool {
        !self.is_correcting() && self.has_changed()
    }

    fn has_changed(self) -> bool {
        let differs = |old: &T| self.source.with(|new| !same(old, new));
        self.present.with(|Present { value, .. }| {
            // A struct with a NaN in it differs even from itself.
            differs(value) && (self.was_written() || same(value, value))
        })
    }

    fn was_written(self) -> bool {
        self.version.get() != self.present.with(|present| present.version)
    }

    fn is_correcting(self) -> bool {
        self.phase.with(|phase| matches!(phase, Phase::Correcting))
    }

    fn enter(self, mut phase: Phase<T>) {
        self.phase.update(|old| std::mem::swap(old, &mut phase));
    }

    /// Gives the present that was.
    fn move_to(self, value: T, version: u64) -> Present<T> {
        let mut other = Present {
            value,
            version,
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
