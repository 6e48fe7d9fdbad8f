//! The chords that a text box edits with, which shortcuts leave to it.

use composables::hooks::*;
use composables::prelude::*;

const EVERY_WINDOW: &str = "mod+z mod+shift+z mod+y mod+a mod+c mod+v mod+shift+v mod+x mod+left \
                            mod+right mod+shift+left mod+shift+right mod+backspace mod+delete \
                            mod+shift+backspace alt+backspace shift+insert shift+delete";
const PC_ONLY: &str = "ctrl+c ctrl+insert ctrl+home ctrl+end ctrl+shift+home ctrl+shift+end";
const MAC_ONLY: &str = "alt+left alt+right alt+shift+left alt+delete cmd+up cmd+down \
                        cmd+shift+down cmd+alt+shift+v";
const COMMANDS: &str = "mod+s mod+k mod+b mod+enter mod+shift+a mod+shift+c mod+shift+x mod+alt+z \
                        mod+alt+v mod+alt+left ctrl+meta+z ctrl+up ctrl+pagedown";

/// Those of `chords` that fire in a text box. Each must fire outside one, and with `while_typing`.
fn fired_while_typing(chords: &str) -> String {
    let window = HostWindow::current();
    let fires = |chord, options, typing| {
        let binding = mount(|| use_hotkey_with(chord, || {}, options));
        window.set_typing(typing);
        let is_taken = window.press(chord);
        binding.unmount();
        is_taken
    };
    let fired = chords.split(' ').filter(|&chord| {
        assert!(fires(chord, HotkeyOptions::new(), false), "{chord}");
        assert!(
            fires(chord, HotkeyOptions::new().while_typing(true), true),
            "{chord}"
        );
        fires(chord, HotkeyOptions::new(), true)
    });
    Vec::from_iter(fired).join(" ")
}

#[composables::test]
fn it_keeps_its_undo_select_all_clipboard_and_moves_by_word() {
    for is_mac in [false, true] {
        HostWindow::current().set_mac_keys(is_mac);
        assert_eq!(fired_while_typing(EVERY_WINDOW), "");
        assert_eq!(fired_while_typing(COMMANDS), COMMANDS);
    }
}

#[composables::test]
fn it_keeps_the_chords_of_its_own_platform_and_not_the_others() {
    for (is_mac, own, others) in [(false, PC_ONLY, MAC_ONLY), (true, MAC_ONLY, PC_ONLY)] {
        HostWindow::current().set_mac_keys(is_mac);
        assert_eq!(fired_while_typing(own), "");
        assert_eq!(fired_while_typing(others), others);
    }
}

#[composables::test]
fn it_keeps_them_on_any_layout() {
    let window = HostWindow::current();
    for chord in ["mod+z", "mod+я", "mod+shift+z", "mod+c", "mod+w"] {
        use_hotkey(chord, || {});
    }
    for is_mac in [false, true] {
        window.set_mac_keys(is_mac);
        let keys = [
            ('я', "KeyZ"),
            ('Я', "KeyZ"),
            ('ψ', "KeyC"),
            ('z', "KeyW"),
            ('w', "KeyZ"),
        ];
        let taken = |typing| {
            window.set_typing(typing);
            keys.map(|(typed, code)| {
                window.key_down(Keystroke::new(typed).code(code).ctrl(!is_mac).meta(is_mac))
            })
        };
        assert_eq!(taken(false), [true; 5]);
        assert_eq!(taken(true), [false, false, false, false, true]);
    }
}

#[composables::test]
fn an_older_binding_that_asks_for_a_chord_gets_it_while_typing() {
    let (window, fired) = (HostWindow::current(), signal(Vec::new()));
    let note = move |name| move || fired.update(|all| all.push(name));
    use_hotkey_with(
        "mod+z",
        note("editor"),
        HotkeyOptions::new().while_typing(true),
    );
    use_hotkey("mod+z", note("list"));
    for typing in [true, false] {
        window.set_typing(typing);
        window.press("mod+z");
    }
    assert_eq!(fired.get(), ["editor", "list"]);
}

#[composables::test]
fn in_a_terminal_it_keeps_its_moves_by_word_and_no_letter() {
    let window = HostWindow::current();
    window.set_terminal_keys(true);
    window.set_mac_keys(false);
    let letters = "ctrl+c mod+c ctrl+z ctrl+y ctrl+a ctrl+x ctrl+v ctrl+w alt+f";
    assert_eq!(fired_while_typing(letters), letters);
    let by_word = "ctrl+left ctrl+shift+right alt+left ctrl+backspace alt+backspace ctrl+delete";
    assert_eq!(fired_while_typing(by_word), "");
}

#[composables::test]
fn a_host_that_may_be_a_terminal_can_be_left_with_ctrl_c() {
    assert_eq!(fired_while_typing("ctrl+c mod+c ctrl+z ctrl+v"), "ctrl+c");
    HostWindow::current().set_terminal_keys(false);
    assert_eq!(fired_while_typing("ctrl+c"), "");
}
