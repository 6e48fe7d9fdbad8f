use super::keyboard::{Shortcut, use_host_keyboard};
use crate::prelude::*;

/// The keys that are down, in a text box too. To act on a press, take [`use_hotkey`](super::use_hotkey).
///
/// All are let go when the window loses the focus. A browser feeds this by itself, and another host
/// reports through [`HostWindow`](super::HostWindow). Most terminals tell of no releases, so there a
/// key is down only for a moment.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let keys = use_keys();
/// let panning = computed(move || keys.is_held("space"));
///
/// HostWindow::current().hold("space");
/// assert!(panning.get());
///
/// HostWindow::current().set_focused(false);
/// assert!(!panning.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_keys() -> HeldKeys {
    let keyboard = use_host_keyboard();
    keyboard.follow();
    expose! {
        //! The keys that are down. Made by [`use_keys`].

        /// Their names, as in a shortcut and in lower case: the modifiers, and then the others in
        /// the order they were pressed.
        held: Vec<String> = computed(move || keyboard.held.with(|held| held.names())),
        /// Whether all of `keys` are down, whatever else is. They are written as a shortcut is, but
        /// may be modifiers alone.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let keys = use_keys();
        /// HostWindow::current().hold("ctrl+shift+a");
        /// assert!(keys.is_held("shift") && keys.is_held("mod+a"));
        /// assert!(!keys.is_held("alt+a"));
        /// # });
        /// ```
        ///
        /// # Panics
        ///
        /// If `keys` cannot be parsed.
        get fn is_held(keys: &str) -> bool = move |keys: &str| {
            keyboard.is_held(&Shortcut::parse(keys).unwrap_or_else(|error| error.raise()))
        },
    }
}
