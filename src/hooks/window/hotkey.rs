use std::cell::RefCell;

use super::ShortcutError;
use super::keyboard::{Binding, Shortcut, use_host_keyboard};
use crate::prelude::*;

/// Calls `f` when a keyboard shortcut is pressed.
///
/// A shortcut is any of `mod`, `ctrl`, `alt`, `shift` and `meta` (or `cmd`), and then one key, joined
/// by `+` and in either case. `mod` is Cmd on a Mac, and Ctrl elsewhere and in a terminal. A key is a
/// character, or one of `escape`, `enter`, `tab`, `space`, `backspace`, `delete`, `insert`, `home`,
/// `end`, `pageup`, `pagedown`, `up`, `down`, `left`, `right`, `menu`, `pause`, `printscreen` and `f1`
/// to `f24`.
///
/// - Of the active bindings of one shortcut, the newest alone is called. A browser then does
///   nothing of its own with the key.
/// - A text box keeps the keys that it edits with: what types or moves the cursor, and its chords for
///   undo, redo, select all, the clipboard, and moving or deleting by word or line. Escape, function
///   keys and other shortcuts with Ctrl, Cmd or (except on a Mac) Alt fire there. In a terminal,
///   so does every letter with Ctrl or Alt.
/// - Write a symbol as it is typed: `"?"` fires whether or not the layout needs Shift for it. On a
///   layout of another script, a letter is the key in its place on a US keyboard.
///
/// A browser feeds this by itself. Another host, or a test, reports through
/// [`HostWindow`](super::HostWindow).
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let closed = signal("nothing");
/// use_hotkey("escape", move || closed.set("the page"));
/// let dialog = mount(|| use_hotkey("escape", move || closed.set("the dialog")));
///
/// HostWindow::current().press("escape");
/// assert_eq!(closed.get(), "the dialog");
///
/// dialog.unmount();
/// HostWindow::current().press("escape");
/// assert_eq!(closed.get(), "the page");
/// # });
/// ```
///
/// # Panics
///
/// If the shortcut cannot be parsed. Give one that a user wrote to [`Hotkey::check`] first.
#[composable(eq)]
#[track_caller]
pub fn use_hotkey(
    shortcut: impl AsRef<str>,
    f: impl FnMut() + 'static,
    /// A live `bool`. While it is false, the key goes to an older binding, or to the host.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let open = signal(true);
    /// use_hotkey_with("escape", move || open.set(false), HotkeyOptions::new().enabled(open));
    /// assert!(HostWindow::current().press("escape"));
    /// assert!(!HostWindow::current().press("escape"));
    /// # });
    /// ```
    #[default(true)]
    enabled: impl Into<ReadSignal<bool>>,
    /// Whether a key that is held calls `f` again as it repeats, as it does by default. Either way
    /// the repeats are taken. Most terminals cannot tell one from a new press.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let playing = use_toggle(false);
    /// use_hotkey_with("space", move || playing.toggle(), HotkeyOptions::new().repeat(false));
    /// HostWindow::current().hold("space");
    /// HostWindow::current().hold("space");
    /// assert!(playing.value.get());
    /// # });
    /// ```
    #[default(true)]
    repeat: bool,
    /// Whether it fires in a text box. By default it does unless the box edits with its keys, as it
    /// does with `down` and `mod+z`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey_with("down", || println!("next"), HotkeyOptions::new().while_typing(true));
    /// HostWindow::current().set_typing(true);
    /// assert!(HostWindow::current().press("down"));
    /// # });
    /// ```
    #[default(None)]
    while_typing: Option<bool>,
) -> Hotkey {
    let shortcut = match Shortcut::parse_with_key(shortcut.as_ref()) {
        Ok(shortcut) => shortcut,
        Err(error) => error.raise(),
    };
    let (enabled, paused, f) = (enabled.into(), signal(false), RefCell::new(f));
    let active = computed(move || !paused.get() && enabled.try_get() == Some(true));
    use_host_keyboard().bind(Binding {
        shortcut,
        active,
        while_typing,
        repeat,
        handler: callback(move |()| f.borrow_mut()()),
        running: RefCell::new(()),
    });
    expose! {
        //! A keyboard shortcut's binding. Made by [`use_hotkey`].

        /// Whether it is enabled, and not paused.
        active: bool,
        /// Lets the key go to an older binding, or to the host.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// use_hotkey("f1", || println!("help")).pause();
        /// assert!(!HostWindow::current().press("f1"));
        /// # });
        /// ```
        fn pause() = move || paused.set(true),
        /// Ends a pause. The binding is as old as it was.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let help = use_hotkey("f1", || println!("help"));
        /// help.pause();
        /// help.resume();
        /// assert!(HostWindow::current().press("f1"));
        /// # });
        /// ```
        fn resume() = move || paused.set(false),
    }
}

impl Hotkey {
    /// Whether [`use_hotkey`] takes `shortcut`, for one that comes from a user's settings.
    ///
    /// ```
    /// # use composables::hooks::Hotkey;
    /// assert!(Hotkey::check("Ctrl + Shift + P").is_ok());
    /// assert!(Hotkey::check("ctrl+").is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Names the part that is not a modifier or a key.
    pub fn check(shortcut: &str) -> Result<(), ShortcutError> {
        Shortcut::parse_with_key(shortcut).map(drop)
    }
}
