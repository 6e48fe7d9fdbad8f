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
#[composable(eq)]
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
    let timeline = Timeline::new(source, capacity);

    expose! {
        //! A signal's steps, to undo and redo. Made by [`use_history`].

        /// Whether there is a step to undo.
        can_undo: bool = computed(move || timeline.can_undo()),
        /// Whether there is a step to redo.
        can_redo: bool = computed(move || timeline.can_redo()),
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
        fn undo() = move || timeline.undo(),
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
        fn redo() = move || timeline.redo(),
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
    }
}
