use super::timeline::Timeline;
use crate::prelude::*;

/// Undo and redo for a signal. Each change is a step, and so is each batch or action, however
/// often it writes. A new change drops the steps that were undone.
///
/// What effects make of a change, as by clamping it, is part of its step. If they correct a value
/// that `undo` or `redo` has restored, that is no new change.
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
    let (timeline, left) = (Timeline::new(source, capacity), stored(None));

    expose! {
        //! A signal's steps, to undo and redo. Made by [`use_history`].

        /// Whether there is a step to undo.
        can_undo: bool = computed(move || timeline.can_undo()),
        /// Whether there is a step to redo.
        can_redo: bool = computed(move || timeline.can_redo()),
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
        fn clear() = move || timeline.clear(),
        pub(self) fn back() = move || left.set(timeline.undo()),
        pub(self) fn forward() = move || left.set(timeline.redo()),
        pub(self) fn arrive() = move || {
            if let Some(left) = left.with_mut(Option::take) {
                timeline.arrive(left);
            }
        },
    }
}

// Each is two actions, since outside a batch all that is written between those is an effect's work.
impl History {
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
    #[track_caller]
    pub fn undo(self) {
        self.back();
        self.arrive();
    }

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
    #[track_caller]
    pub fn redo(self) {
        self.forward();
        self.arrive();
    }
}
