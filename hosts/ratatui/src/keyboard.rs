//! crossterm's keys, as the keystrokes that shortcuts wait for.

use composables::hooks::{HostWindow, Keystroke};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// How keys reach us, which decides what can be known of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protocol {
    /// Characters and escape sequences, with no releases.
    Plain,
    /// Releases, but not those of modifiers, Enter, Tab, Backspace or composed text.
    Kitty,
    /// Windows: releases, but not those of modifiers.
    Console,
}

#[derive(Debug)]
pub(crate) struct Keyboard {
    protocol: Protocol,
    gives_releases: bool,
    /// In the order of their last press or repeat.
    down: Vec<Down>,
}

#[derive(Debug)]
struct Down {
    code: KeyCode,
    modifiers: KeyModifiers,
    /// Whether the loop was given its press.
    was_given: bool,
}

impl Down {
    /// What went down as `?` may come up as `/`, and what AltGr made `@` as `q`.
    fn may_have_become(&self, up: KeyEvent) -> bool {
        let has_alt_changed = (self.modifiers ^ up.modifiers).contains(KeyModifiers::ALT);
        (has_alt_changed && self.code.as_char().and(up.code.as_char()).is_some())
            || (varies_with_shift(self.code) && varies_with_shift(up.code))
    }
}

impl Keyboard {
    pub(crate) fn new(protocol: Protocol, gives_releases: bool) -> Self {
        Self {
            protocol,
            gives_releases,
            down: Vec::new(),
        }
    }

    pub(crate) fn release_all(&mut self, window: HostWindow) {
        self.down.clear();
        window.release_keys();
    }

    /// Tells whether the loop is to be given the event.
    pub(crate) fn report(&mut self, window: HostWindow, key: KeyEvent) -> bool {
        let code = unshifted(key.code);
        let was_down = self.down.iter().position(|down| down.code == code);
        let was_given = was_down.map(|at| self.down.remove(at).was_given);
        if key.is_release() {
            window.key_up(self.stroke(code, key.modifiers));
            // Nothing tells when a modifier comes up, so it does so with the key.
            window.key_up(Keystroke::new(""));
            if was_down.is_none() {
                self.down.retain(|down| !down.may_have_become(key));
            }
            return self.gives_releases && was_given == Some(true);
        }

        // Windows marks no repeat, and a `?` that is held goes on as `/` once Shift is up.
        let is_unshifted = |last: &mut Down| {
            self.protocol == Protocol::Console
                && was_down.is_none()
                && last.modifiers.contains(KeyModifiers::SHIFT)
                && !key.modifiers.contains(KeyModifiers::SHIFT)
                && varies_with_shift(last.code)
                && varies_with_shift(code)
        };
        if let Some(last) = self.down.pop_if(is_unshifted) {
            window.key_up(Keystroke::new(name(last.code)));
        }

        let is_repeat = key.is_repeat() || was_down.is_some();
        let will_come_up = self.will_come_up(key.code);
        let taken = self.meanings(key).any(|code| {
            let _up = (!will_come_up).then(|| Release(window, code));
            window.key_down(self.stroke(code, key.modifiers).repeat(is_repeat))
        });
        if will_come_up {
            self.down.push(Down {
                code,
                modifiers: key.modifiers,
                was_given: !taken || was_given == Some(true),
            });
        }
        !taken
    }

    fn will_come_up(&self, code: KeyCode) -> bool {
        use KeyCode::{BackTab, Backspace, Char, Enter, Tab};
        match (self.protocol, code) {
            (Protocol::Plain, _) | (Protocol::Kitty, Enter | Tab | BackTab | Backspace) => false,
            // After a dead key, `é` comes up as `e`. From an input method it never does.
            (_, Char(typed)) => typed.is_ascii(),
            _ => true,
        }
    }

    /// The keys that may have been pressed. Several send one byte, which crossterm calls a digit.
    fn meanings(&self, key: KeyEvent) -> impl Iterator<Item = KeyCode> + use<> {
        let is_byte =
            self.protocol == Protocol::Plain && key.modifiers.contains(KeyModifiers::CONTROL);
        let others = match key.code.as_char().filter(|_| is_byte) {
            Some('4') => "\\",
            Some('5') => "]",
            Some('6') => "^",
            Some('7') => "/_",
            _ => "",
        };
        std::iter::once(key.code).chain(others.chars().map(KeyCode::Char))
    }

    fn stroke(&self, code: KeyCode, modifiers: KeyModifiers) -> Keystroke {
        let is_alt_graph = self.protocol == Protocol::Console
            && modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT)
            && (code.as_char()).is_some_and(|it| !it.is_ascii_alphanumeric() && it != ' ');
        // Windows tells of Shift itself, and there a capital may come from Caps Lock.
        let key = match self.protocol {
            Protocol::Console => unshifted(code),
            _ => code,
        };
        Keystroke::new(name(key))
            .ctrl(modifiers.contains(KeyModifiers::CONTROL))
            .alt(modifiers.contains(KeyModifiers::ALT))
            .shift(modifiers.contains(KeyModifiers::SHIFT) || code == KeyCode::BackTab)
            .meta(modifiers.intersects(KeyModifiers::SUPER | KeyModifiers::META))
            .alt_graph(is_alt_graph)
    }
}

/// Lets a key go when it is dropped, so that it does even if its shortcut panics.
struct Release(HostWindow, KeyCode);

impl Drop for Release {
    fn drop(&mut self) {
        self.0.key_up(Keystroke::new(name(unshifted(self.1))));
    }
}

/// Whether Shift may make more of it than a capital, as it makes `2` of AZERTY's `é`.
fn varies_with_shift(code: KeyCode) -> bool {
    (code.as_char()).is_some_and(|typed| !typed.is_ascii_alphabetic() && typed != ' ')
}

fn unshifted(code: KeyCode) -> KeyCode {
    match code {
        KeyCode::Char(typed) => KeyCode::Char(typed.to_lowercase().next().unwrap_or(typed)),
        KeyCode::BackTab => KeyCode::Tab,
        other => other,
    }
}

/// Not crossterm's `Display`, which on a Mac calls Backspace "Delete".
fn name(code: KeyCode) -> String {
    match code {
        KeyCode::Char(typed) => typed.into(),
        KeyCode::F(number) => format!("f{number}"),
        KeyCode::BackTab => "tab".into(),
        KeyCode::Modifier(_) => String::new(),
        named => format!("{named:?}"),
    }
}

/// The keys that would type `text`.
pub(crate) fn typing(text: &str) -> Vec<KeyEvent> {
    let text = text.replace("\r\n", "\n");
    let keys = text.chars().filter_map(|typed| match typed {
        '\r' | '\n' => Some(KeyCode::Enter.into()),
        '\t' => Some(KeyCode::Tab.into()),
        _ if typed.is_control() => None,
        _ if typed.is_uppercase() => Some(KeyEvent::new(KeyCode::Char(typed), KeyModifiers::SHIFT)),
        _ => Some(KeyCode::Char(typed).into()),
    });
    keys.collect()
}

// Only Windows makes such a keyboard, so the public API cannot reach it elsewhere.
#[cfg(test)]
mod tests {
    use composables::{hooks::*, prelude::*};
    use crossterm::event::KeyEventKind;

    use super::*;

    #[test]
    fn on_windows_alt_graph_types_and_a_release_is_not_a_second_key() {
        App::new().run(|| {
            let (window, fired) = (HostWindow::current(), signal(Vec::new()));
            for keys in ["@", "ctrl+alt+@", "ctrl+alt+t"] {
                use_hotkey(keys, move || fired.update(|all| all.push(keys)));
            }
            let mut keyboard = Keyboard::new(Protocol::Console, false);
            let given = ['@', 't', 'ą'].map(|typed| {
                let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
                [KeyEventKind::Press, KeyEventKind::Release].map(|kind| {
                    let key = KeyEvent::new_with_kind(KeyCode::Char(typed), both, kind);
                    keyboard.report(window, key)
                })
            });
            assert_eq!(fired.get(), ["@", "ctrl+alt+t"]);
            assert_eq!(given, [[false, false], [false, false], [true, false]]);
            assert!(use_keys().held.get().is_empty());
        });
    }

    /// Reports each of `keys` as Windows does, and gives those of `shortcuts` that fired. They
    /// take no repeats.
    fn on_windows(
        shortcuts: &[&'static str],
        keys: &[(KeyEventKind, char, KeyModifiers)],
    ) -> Vec<&'static str> {
        App::new().run(|| {
            let fired = signal(Vec::new());
            for &keys in shortcuts {
                let note = move || fired.update(|all| all.push(keys));
                use_hotkey_with(keys, note, HotkeyOptions::new().repeat(false));
            }
            let mut keyboard = Keyboard::new(Protocol::Console, false);
            for &(kind, typed, modifiers) in keys {
                let key = KeyEvent::new_with_kind(KeyCode::Char(typed), modifiers, kind);
                keyboard.report(HostWindow::current(), key);
            }
            assert_eq!(use_keys().held.get(), [""; 0], "{keys:?}");
            fired.get()
        })
    }

    const DOWN: KeyEventKind = KeyEventKind::Press;
    const UP: KeyEventKind = KeyEventKind::Release;
    const NONE: KeyModifiers = KeyModifiers::NONE;
    const SHIFT: KeyModifiers = KeyModifiers::SHIFT;

    #[test]
    fn on_windows_caps_lock_is_not_shift() {
        let shortcuts = ["g", "shift+g", "ctrl+g", "ctrl+shift+g", "ж"];
        for (typed, with, expected) in [
            ('G', NONE, "g"),
            ('G', KeyModifiers::CONTROL, "ctrl+g"),
            ('Ж', NONE, "ж"),
            ('g', SHIFT, "shift+g"),
            ('G', SHIFT, "shift+g"),
        ] {
            let tap = [(DOWN, typed, with), (UP, typed, with)];
            assert_eq!(on_windows(&shortcuts, &tap), [expected]);
        }
    }

    #[test]
    fn on_windows_a_key_that_comes_up_as_another_character_can_be_pressed_again() {
        let alt_graph = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let cases: [(_, &[_]); 4] = [
            ("2", &[(DOWN, '2', SHIFT), (UP, 'é', NONE)]),
            ("@", &[(DOWN, '@', alt_graph), (UP, 'q', NONE)]),
            ("q", &[(DOWN, 'q', NONE), (UP, '@', alt_graph)]),
            (
                "?",
                &[(DOWN, '?', SHIFT), (DOWN, '/', NONE), (UP, '/', NONE)],
            ),
        ];
        for (shortcut, keys) in cases {
            assert_eq!(on_windows(&[shortcut], &keys.repeat(2)), [shortcut; 2]);
        }
    }
}
