//! Keys and requests on the test backend.

use std::panic::{self, AssertUnwindSafe};

use composables::{hooks::*, prelude::*};
use composables_ratatui::Host;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::screen::Device;

/// The shortcuts that have fired, in order.
pub fn bind(app: &App, shortcuts: &[&'static str]) -> Signal<Vec<&'static str>> {
    app.run(|| {
        let fired = signal(Vec::new());
        for &keys in shortcuts {
            use_hotkey(keys, move || fired.update(|all| all.push(keys)));
        }
        fired
    })
}

fn is_given(host: &mut Host<TestBackend>, key: impl Into<KeyEvent>) -> bool {
    host.send(Event::Key(key.into()));
    host.wait().unwrap().is_some()
}

#[test]
fn every_key_that_a_shortcut_can_name_fires() {
    use KeyCode::*;
    let names = "escape enter tab space backspace delete insert home end pageup pagedown up down \
                 left right menu pause printscreen f1 f24 +";
    #[rustfmt::skip]
    let codes = [
        Esc, Enter, Tab, Char(' '), Backspace, Delete, Insert, Home, End, PageUp, PageDown, Up, Down,
        Left, Right, Menu, Pause, PrintScreen, F(1), F(24), Char('+'),
    ];
    let (mut host, names) = (TestBackend::open(), Vec::from_iter(names.split(' ')));
    let fired = bind(host.app(), &names);
    assert!(!codes.into_iter().any(|code| is_given(&mut host, code)));
    assert_eq!(fired.get(), names);
}

#[test]
fn a_text_box_keeps_the_keys_that_it_edits_with() {
    let mut host = TestBackend::open();
    let fired = bind(host.app(), &["q", "escape"]);
    host.window().set_typing(true);
    assert!(is_given(&mut host, KeyCode::Char('q')));
    assert!(!is_given(&mut host, KeyCode::Esc));
    host.window().set_typing(false);
    assert!(!is_given(&mut host, KeyCode::Char('q')));
    assert_eq!(fired.get(), ["escape", "q"]);
}

#[test]
fn a_text_box_keeps_its_moves_by_word_and_no_letter_with_ctrl() {
    let mut host = TestBackend::open();
    let letters = ["mod+c", "ctrl+z", "ctrl+y", "ctrl+a", "ctrl+x", "ctrl+v"];
    let fired = bind(host.app(), &letters);
    bind(host.app(), &["ctrl+left", "alt+backspace"]);
    host.window().set_typing(true);
    for letter in "czyaxv".chars().map(KeyCode::Char) {
        assert!(!is_given(
            &mut host,
            KeyEvent::new(letter, KeyModifiers::CONTROL)
        ));
    }
    assert_eq!(fired.get(), letters);
    assert!(is_given(
        &mut host,
        KeyEvent::new(KeyCode::Left, KeyModifiers::CONTROL)
    ));
    assert!(is_given(
        &mut host,
        KeyEvent::new(KeyCode::Backspace, KeyModifiers::ALT)
    ));
}

#[test]
fn a_release_is_not_a_second_key() {
    let mut host = TestBackend::open();
    let fired = bind(host.app(), &["q"]);
    for typed in ['q', 'w'].map(KeyCode::Char) {
        let release = KeyEvent::new_with_kind(typed, KeyModifiers::NONE, KeyEventKind::Release);
        is_given(&mut host, typed);
        assert!(!is_given(&mut host, release));
    }
    assert_eq!(fired.get(), ["q"]);
}

#[test]
fn a_shortcut_that_panics_leaves_no_key_down() {
    let mut host = TestBackend::open();
    host.app().run(|| use_hotkey("shift+q", || panic!("oops")));
    let press = AssertUnwindSafe(|| is_given(&mut host, KeyCode::Char('Q')));
    assert!(panic::catch_unwind(press).is_err());
    assert!(host.app().run(use_keys).held.get().is_empty());
}

#[test]
fn another_backend_has_no_title_or_clipboard() {
    let host = TestBackend::open();
    let (title, clipboard) = host.app().run(|| (use_title("Milk"), use_clipboard()));
    clipboard.copy("milk");
    assert_eq!(title.error.get(), Some(HostError::Unsupported));
    assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));
}
