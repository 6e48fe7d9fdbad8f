use std::collections::VecDeque;

use crate::prelude::*;

/// Undo and redo for a signal. Each change is a step, and so is each batch or action, however
/// often it writes. A new change drops the steps that were undone.
///
/// ```
/// use composables::{hooks::use_history, prelude::*};
///
/// App::new().run(|| {
///     let text = signal("a");
///     let history = use_history(text);
///     text.set("ab");
///
///     history.undo();
///     assert_eq!(text.get(), "a");
///     history.redo();
///     assert_eq!(text.get(), "ab");
/// });
/// ```
#[composable]
pub fn use_history<T: Clone + PartialEq + 'static>(
    source: Signal<T>,
    /// How many steps can be undone. Older ones are forgotten.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let text = signal("a");
    /// let history = use_history_with(text, HistoryOptions::new().capacity(1));
    /// text.set("ab");
    /// text.set("abc");
    /// history.undo();
    /// assert!(!history.can_undo.get());
    /// # });
    /// ```
    #[default(usize::MAX)]
    capacity: usize,
) -> History {
    let (past, future) = (signal(VecDeque::new()), signal(VecDeque::new()));
    let present = stored(source.get());

    // Comparing values alone would take a NaN that `undo` has restored for a new change.
    let mut writes = 0_u64;
    let version = computed(move || {
        source.with(|_| writes += 1);
        writes
    });
    let recorded = signal(version.get());
    // Within a batch, a change has been made but is not yet a step.
    let has_changed = move || {
        version.get() != recorded.get() && source.with(|new| present.with(|old| new != old))
    };
    let take_step = move |to: Signal<VecDeque<T>>, value: T| {
        let old = present.with_mut(|present| std::mem::replace(present, value));
        to.update(|steps| {
            steps.push_back(old);
            steps.drain(..steps.len().saturating_sub(capacity));
        });
    };
    let record = move || {
        if has_changed() {
            take_step(past, source.get());
            future.update(VecDeque::clear);
        }
        recorded.set(version.get());
    };
    watch(version, move |_, _| record());

    let travel = move |from: Signal<VecDeque<T>>, to| {
        record();
        let mut step = None;
        from.update(|steps| step = steps.pop_back());
        if let Some(value) = step {
            take_step(to, value.clone());
            source.set(value);
            recorded.set(version.get());
        }
    };

    expose! {
        //! A signal's steps, to undo and redo. Made by [`use_history`].

        /// Whether there is a step to undo.
        can_undo: bool =
            computed(move || !past.with(VecDeque::is_empty) || (capacity > 0 && has_changed())),
        /// Whether there is a step to redo.
        can_redo: bool = computed(move || !future.with(VecDeque::is_empty) && !has_changed()),
        /// Goes back a step, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let text = signal("a");
        /// let history = use_history(text);
        /// text.set("ab");
        /// history.undo();
        /// assert_eq!(text.get(), "a");
        /// # });
        /// ```
        fn undo() = move || travel(past, future),
        /// Goes forward a step, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let text = signal("a");
        /// let history = use_history(text);
        /// text.set("ab");
        /// history.undo();
        /// history.redo();
        /// assert_eq!(text.get(), "ab");
        /// # });
        /// ```
        fn redo() = move || travel(future, past),
        /// Forgets every step, and keeps the value.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let text = signal("a");
        /// let history = use_history(text);
        /// text.set("ab");
        /// history.clear();
        /// assert_eq!((text.get(), history.can_undo.get()), ("ab", false));
        /// # });
        /// ```
        fn clear() = move || {
            record();
            past.update(VecDeque::clear);
            future.update(VecDeque::clear);
        },
    }
}
