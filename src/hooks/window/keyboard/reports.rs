//! How a host reports its keyboard, and how a test plays one.

use super::{Keystroke, PageUse, Shortcut};
use crate::hooks::HostWindow;
use crate::hooks::shared::FirstPanic;
use crate::prelude::*;

/// The keyboard, for a host.
impl HostWindow {
    /// Reports a key that went down, and tells whether a shortcut took it. If so, keep it from the
    /// widgets. Leave out keys that an input method is composing with.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("ctrl+s", || println!("saved"));
    ///
    /// let window = HostWindow::current();
    /// assert!(window.key_down(Keystroke::new('s').ctrl(true)));
    /// assert!(!window.key_down(Keystroke::new('x')));
    /// # });
    /// ```
    pub fn key_down(self, key: Keystroke) -> bool {
        self.keyboard.host_down(&key)
    }

    /// Reports a key that came up, with the modifiers that are still down.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let window = HostWindow::current();
    /// window.key_down(Keystroke::new('s').ctrl(true));
    /// window.key_up(Keystroke::new('s').ctrl(true));
    /// assert_eq!(use_keys().held.get(), ["ctrl"]);
    /// # });
    /// ```
    pub fn key_up(self, key: Keystroke) {
        self.keyboard.hears_page.set(false);
        self.keyboard.up(&key);
    }

    /// Reports that no key is down. A host that hears of no releases, as in most terminals, calls
    /// this after each [`key_down`](Self::key_down).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let window = HostWindow::current();
    /// window.key_down(Keystroke::new('G'));
    /// window.release_keys();
    /// assert!(use_keys().held.get().is_empty());
    /// # });
    /// ```
    pub fn release_keys(self) {
        self.keyboard.release_all();
    }

    /// Reports whether a text box has the focus, and so keeps the keys that it edits with.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("q", || println!("quit"));
    ///
    /// HostWindow::current().set_typing(true);
    /// assert!(!HostWindow::current().press("q"));
    /// # });
    /// ```
    pub fn set_typing(self, typing: bool) {
        self.keyboard.typing.set(Some(typing));
    }

    /// Reports whether keys work as in a Mac's windows, where `mod` is Cmd and Option types
    /// characters. A browser knows. Elsewhere it is false until a host says so, which suits a
    /// terminal, and keeps a test the same on every machine.
    ///
    /// A host with windows calls this on every system, since it also tells that the host is no
    /// [terminal](Self::set_terminal_keys).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("mod+s", || println!("saved"));
    ///
    /// HostWindow::current().set_mac_keys(true);
    /// assert!(HostWindow::current().press("cmd+s"));
    /// # });
    /// ```
    pub fn set_mac_keys(self, mac: bool) {
        self.keyboard.assume_window();
        self.keyboard.is_mac.set(mac);
    }

    /// Reports whether keys work as in a terminal. There Ctrl with a letter does not undo, select or
    /// copy, so such a shortcut fires in a text box too.
    ///
    /// If a host calls neither this nor [`set_mac_keys`](Self::set_mac_keys), a text box keeps its
    /// keys as in a window, except that a shortcut written as `"ctrl+c"` fires.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("ctrl+x", || println!("exit"));
    ///
    /// let window = HostWindow::current();
    /// window.set_terminal_keys(true);
    /// window.set_typing(true);
    /// assert!(window.press("ctrl+x"));
    /// # });
    /// ```
    pub fn set_terminal_keys(self, terminal: bool) {
        self.keyboard.is_terminal.set(Some(terminal));
    }
}

/// The keyboard, for a test. Keys are written as for [`use_hotkey`](crate::hooks::use_hotkey), and
/// each of these panics if they cannot be parsed.
impl HostWindow {
    /// Presses keys and lets them go, and tells whether a shortcut took them.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let saved = signal(false);
    /// use_hotkey("mod+s", move || saved.set(true));
    ///
    /// HostWindow::current().press("ctrl+s");
    /// assert!(saved.get());
    /// # });
    /// ```
    #[track_caller]
    pub fn press(self, keys: &str) -> bool {
        let (key, _, held) = self.read_keys(keys);
        let mut panic = FirstPanic::default();
        let taken = panic.catch(|| self.hold(keys));
        // A shortcut may have let go of everything, by taking the focus away.
        let (_, _, still_held) = self.read_keys(keys);
        self.keyboard.up(&key.with(held & still_held));
        panic.resume();
        taken == Some(true)
    }

    /// Presses keys and keeps them down, and tells whether a shortcut took them. A key that is
    /// already down repeats.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("shift+down", || println!("selected"));
    ///
    /// HostWindow::current().hold("shift");
    /// assert!(HostWindow::current().press("down"));
    /// # });
    /// ```
    #[track_caller]
    pub fn hold(self, keys: &str) -> bool {
        let (key, named, held) = self.read_keys(keys);
        let is_down = untrack(|| self.keyboard.held.try_with(|held| held.has(&key)));
        let stroke = key.with(named | held).repeat(is_down == Some(true));
        self.keyboard.down(&stroke, PageUse::Nothing)
    }

    /// Lets go of keys that [`hold`](Self::hold) pressed.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().hold("shift+space");
    /// HostWindow::current().release("shift");
    /// assert_eq!(use_keys().held.get(), ["space"]);
    /// # });
    /// ```
    #[track_caller]
    pub fn release(self, keys: &str) {
        let (key, named, held) = self.read_keys(keys);
        self.keyboard.up(&key.with(held & !named));
    }

    /// The key that `keys` names, the modifiers that it names, and those that are down.
    #[track_caller]
    fn read_keys(self, keys: &str) -> (Keystroke, u8, u8) {
        let keys = match Shortcut::parse(keys) {
            Ok(keys) => keys,
            Err(error) => error.raise(),
        };
        untrack(|| {
            let named = keys.modifiers(self.keyboard.is_mac.try_get() == Some(true));
            let held = self.keyboard.held.try_with(|held| held.modifiers);
            (Keystroke::new(keys.key), named, held.unwrap_or(0))
        })
    }
}
