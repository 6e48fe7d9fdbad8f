//! A signal that shows a source's value some time after it changed.

use crate::prelude::*;

pub(super) struct Trailing<S: Source> {
    pub(super) value: Signal<S::Value>,
    source: Stored<S>,
}

impl<S: Source> Trailing<S> {
    pub(super) fn new(source: S) -> Self {
        Self {
            value: signal(source.value()),
            source: stored(source),
        }
    }

    /// Sets the signal, unless the source would not call that a change.
    pub(super) fn setter(&self) -> impl Fn(S::Value) + use<S> {
        let value = self.value;
        move |new| {
            if value.try_with(|old| S::is_same(old, &new)) == Some(false) {
                value.set(new);
            }
        }
    }

    /// A `watch` that gives its value away. Reading again, in place of cloning, spares that a bound.
    pub(super) fn on_change(&self, f: impl Fn(S::Value) + 'static) -> Effect {
        let (source, mut last) = (self.source, None);
        effect(move || {
            let old = last.replace(source.with(S::value));
            let both = old.as_ref().zip(last.as_ref());
            if both.is_some_and(|(old, new)| !S::is_same(old, new)) {
                untrack(|| f(source.with(S::value)));
            }
        })
    }
}
