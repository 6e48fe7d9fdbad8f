//! Shortcuts under the keystrokes that real layouts and hosts give.

use composables::hooks::*;
use composables::prelude::*;

/// Which of `shortcuts`, the last being the newest, takes `stroke`.
fn taker(shortcuts: &[&'static str], stroke: Keystroke) -> Option<&'static str> {
    let taker = signal(None);
    let bound = mount(|| {
        for &shortcut in shortcuts {
            use_hotkey(shortcut, move || taker.set(Some(shortcut)));
        }
    });
    assert_eq!(
        HostWindow::current().key_down(stroke),
        taker.get().is_some()
    );
    bound.unmount();
    taker.get()
}

fn key(typed: char, code: &str) -> Keystroke {
    Keystroke::new(typed).code(code)
}

#[composables::test]
fn another_script_goes_by_the_place_of_the_key() {
    assert!(taker(&["ctrl+s"], key('ы', "KeyS").ctrl(true)).is_some());
    assert!(taker(&["ctrl+s"], key('σ', "S").ctrl(true)).is_some());
    assert!(taker(&["shift+s"], key('Ы', "KeyS")).is_some());
    assert!(taker(&["["], key('х', "BracketLeft")).is_some());
    assert!(taker(&["ctrl+s"], key('ы', "KeyS")).is_none());
    assert_eq!(taker(&["ы", "s"], key('ы', "KeyS")), Some("ы"));
}

#[composables::test]
fn a_latin_layout_goes_by_what_the_key_types() {
    let azerty_a = key('a', "KeyQ").ctrl(true);
    assert_eq!(
        taker(&["ctrl+a", "ctrl+q"], azerty_a.clone()),
        Some("ctrl+a")
    );
    assert_eq!(taker(&["ctrl+q"], azerty_a), None);
    assert_eq!(taker(&["ctrl+w"], key(',', "KeyW").ctrl(true)), None);
    assert_eq!(taker(&[";"], key('ö', "Semicolon")), None);
}

#[composables::test]
fn azerty_has_digits_with_shift_and_without() {
    assert!(taker(&["ctrl+2"], key('é', "Digit2").ctrl(true)).is_some());
    let shifted = key('2', "Digit2").shift(true);
    assert_eq!(taker(&["2"], shifted.clone()), Some("2"));
    assert_eq!(taker(&["shift+2", "2"], shifted), Some("shift+2"));
    assert_eq!(taker(&["-", "6"], key('-', "Digit6")), Some("-"));
}

#[composables::test]
fn a_symbol_fires_with_whatever_shift_the_layout_needs() {
    for question in [key('?', "Slash"), key('?', "Minus"), Keystroke::new('?')] {
        assert!(taker(&["?"], question.clone()).is_some());
        assert!(taker(&["?"], question.clone().shift(true)).is_some());
        assert!(taker(&["shift+?"], question.clone().shift(true)).is_some());
        assert!(taker(&["/"], question.clone().shift(true)).is_none());
        assert!(taker(&["?"], question.ctrl(true)).is_none());
    }
    assert!(taker(&["ctrl++"], key('+', "Equal").ctrl(true).shift(true)).is_some());
    assert!(taker(&["ctrl++"], key('+', "NumpadAdd").ctrl(true)).is_some());
    assert!(taker(&["/"], key('/', "Digit7").shift(true)).is_some());
}

#[composables::test]
fn a_shortcut_may_name_the_unshifted_key() {
    assert!(taker(&["shift+/"], key('?', "Slash").shift(true)).is_some());
    assert!(taker(&["ctrl+shift+1"], key('!', "Digit1").ctrl(true).shift(true)).is_some());
    assert!(taker(&["1"], key('!', "Digit1").shift(true)).is_none());
    // Under Cmd, macOS gives the unshifted character.
    assert!(taker(&["cmd+/"], key('/', "Slash").meta(true).shift(true)).is_none());
}

#[composables::test]
fn a_shifted_symbol_fires_under_cmd_though_a_mac_gives_the_unshifted_one() {
    let shifted = |typed, code| key(typed, code).meta(true).shift(true);
    assert_eq!(taker(&["meta+?"], shifted('/', "Slash")), None);
    HostWindow::current().set_mac_keys(true);
    for (shortcut, unshifted, stroke) in [
        ("mod+?", "mod+/", shifted('/', "Slash")),
        ("mod+shift+?", "mod+/", shifted('/', "Slash")),
        ("mod++", "mod+=", shifted('=', "Equal")),
        ("mod+!", "mod+1", shifted('1', "Digit1")),
        ("mod+|", "mod+\\", shifted('\\', "Backslash")),
        // From a host with no codes, on Dvorak, and on a Russian layout.
        ("mod+?", "mod+/", shifted('/', "")),
        ("mod+?", "mod+/", shifted('/', "BracketLeft")),
        ("mod+{", "mod+[", shifted('х', "BracketLeft")),
    ] {
        assert_eq!(taker(&[shortcut, unshifted], stroke), Some(shortcut));
    }

    let both = ["mod+shift+/", "mod+?"];
    assert_eq!(taker(&both, shifted('/', "Slash")), Some("mod+shift+/"));
    for other in [
        key('/', "Slash").meta(true),
        shifted('/', "Slash").alt(true),
        shifted('/', "NumpadDivide"),
        // German has `/` over the 7.
        shifted('/', "Digit7"),
    ] {
        assert_eq!(taker(&["mod+?"], other), None);
    }
}

#[composables::test]
fn option_and_space_fires_though_it_types_another_space() {
    HostWindow::current().set_mac_keys(true);
    assert!(taker(&["alt+space"], key('\u{a0}', "Space").alt(true)).is_some());
}

#[composables::test]
fn alt_gr_types_and_is_not_ctrl_and_alt() {
    let alt_gr = |typed, code| key(typed, code).ctrl(true).alt(true).alt_graph(true);
    assert_eq!(taker(&["s", "ctrl+alt+s"], alt_gr('ś', "KeyS")), None);
    assert_eq!(taker(&["7", "ctrl+alt+7"], alt_gr('{', "Digit7")), None);
    assert_eq!(taker(&["@", "ctrl+alt+@"], alt_gr('@', "KeyQ")), Some("@"));
    HostWindow::current().set_typing(true);
    assert_eq!(taker(&["@"], alt_gr('@', "KeyQ")), None);
}

#[composables::test]
fn option_on_a_mac_hides_the_key_and_types_symbols() {
    assert!(taker(&["["], key('[', "Digit5").alt(true)).is_none());
    HostWindow::current().set_mac_keys(true);
    assert!(taker(&["alt+s"], key('ß', "KeyS").alt(true)).is_some());
    assert!(taker(&["alt+e"], Keystroke::new("Dead").code("KeyE").alt(true)).is_some());
    assert!(taker(&["["], key('[', "Digit5").alt(true)).is_some());
    assert!(taker(&["["], key('[', "BracketLeft").alt(true)).is_none());
}

#[composables::test]
fn a_terminals_capital_is_shifted_with_the_flag_or_without() {
    for flag in [true, false] {
        let capital = Keystroke::new('G').shift(flag);
        assert_eq!(taker(&["shift+g", "g"], capital), Some("shift+g"));
    }
    assert_eq!(taker(&["g", "shift+g"], Keystroke::new('g')), Some("g"));
}

#[composables::test]
fn a_host_may_give_a_control_character_or_a_name_that_nobody_knows() {
    let keys = [
        ('\x1b', "escape"),
        ('\n', "enter"),
        ('\t', "tab"),
        (' ', "space"),
    ];
    for (typed, name) in keys {
        assert!(taker(&[name], Keystroke::new(typed)).is_some());
    }
    assert!(taker(&["a"], Keystroke::new("AudioVolumeUp")).is_none());
    assert!(taker(&["ctrl+1"], Keystroke::new("").code("Digit1").ctrl(true)).is_none());
}
