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
    /// The keys that are down, and whether the loop was given their press.
    down: Vec<(KeyCode, bool)>,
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
        let was_down = self.down.iter().position(|down| down.0 == code);
        let was_given = was_down.map(|at| self.down.swap_remove(at).1);
        if key.is_release() {
            // Nothing tells when a modifier comes up, so it does so with the key.
            window.key_up(Keystroke::new(name(code)));
            // What went down as `?` may come up as `/`.
            let is_symbol = |code: KeyCode| code.as_char().is_some_and(|it| !it.is_alphabetic());
            if was_down.is_none() && is_symbol(code) {
                self.down.retain(|down| !is_symbol(down.0));
            }
            return self.gives_releases && was_given == Some(true);
        }

        let is_repeat = key.is_repeat() || was_down.is_some();
        let will_come_up = self.will_come_up(key.code);
        let taken = self.meanings(key).any(|code| {
            let _up = (!will_come_up).then(|| Release(window, code));
            window.key_down(self.stroke(code, key.modifiers).repeat(is_repeat))
        });
        if will_come_up {
            self.down.push((code, !taken || was_given == Some(true)));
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
        Keystroke::new(name(code))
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
}
