use composables::hooks::*;
use composables::prelude::*;

const NONE: [&str; 0] = [];

#[composables::test]
fn it_lists_modifiers_and_then_keys_in_the_order_pressed() {
    let (keys, window) = (use_keys(), HostWindow::current());
    batch(|| {
        for key in ["w", "shift", "d", "w", "ctrl"] {
            window.hold(key);
        }
        assert_eq!(keys.held.get(), ["ctrl", "shift", "w", "d"]);
    });
    window.release("ctrl+w");
    window.press("alt+x");
    assert_eq!(keys.held.get(), ["shift", "d"]);
}

#[composables::test]
fn losing_the_focus_lets_go_of_everything() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.hold("alt+tab");
    window.set_focused(true);
    assert!(keys.is_held("alt+tab"));
    window.set_focused(false);
    window.set_focused(true);
    assert_eq!(keys.held.get(), NONE);
}

#[composables::test]
fn a_key_under_cmd_lasts_until_the_next_or_until_cmd_is_up() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.key_down(Keystroke::new("Meta"));
    window.key_down(Keystroke::new('c').meta(true));
    window.key_down(Keystroke::new('v').meta(true));
    assert_eq!(keys.held.get(), ["meta", "v"]);
    window.key_up(Keystroke::new("Meta"));
    assert_eq!(keys.held.get(), NONE);
}

#[composables::test]
fn a_key_that_comes_up_as_another_character_does_not_stick() {
    let (keys, window) = (use_keys(), HostWindow::current());
    for (down, up, code) in [('?', '/', "Slash"), ('?', '/', ""), ('A', 'a', "")] {
        window.key_down(Keystroke::new(down).code(code).shift(true));
        window.key_up(Keystroke::new("Shift"));
        assert_eq!(keys.held.get().len(), 1);
        window.key_up(Keystroke::new(up).code(code));
        assert_eq!(keys.held.get(), NONE);
    }
}

/// A host need not give a key's `code`, and a terminal cannot.
#[composables::test]
fn a_key_with_no_code_is_let_go_whatever_character_it_comes_up_as() {
    let (keys, window) = (use_keys(), HostWindow::current());
    let key = Keystroke::new;
    let pairs = [
        (key("é"), key("2").shift(true)),
        (key("ß"), key("?").shift(true)),
        (key("ù"), key("%").shift(true)),
        (key("ก"), key("ฏ").shift(true)),
        (key("ש"), key("A")),
        (key("/"), key("Q")),
        (key("ı"), key("I")),
        (key("s"), key("ß").alt(true)),
        (key("q"), key("@").ctrl(true).alt(true).alt_graph(true)),
        (key("e"), key("Dead").alt(true)),
        (key(" "), key("\u{a0}").alt(true)),
        (key("ц"), key("w")),
    ];
    for (a, b) in pairs {
        for (down, up) in [(&a, &b), (&b, &a)] {
            for repeats in [false, true] {
                window.hold("left");
                window.key_down(down.clone());
                if repeats {
                    window.key_down(up.clone().repeat(true));
                }
                window.key_up(up.clone());
                window.key_up(key(""));
                assert_eq!(keys.held.get(), ["left"], "{down:?} came up as {up:?}");
            }
        }
    }
}

#[composables::test]
fn a_letter_stays_down_while_other_keys_change_their_characters() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.key_down(Keystroke::new('w'));
    window.key_down(Keystroke::new('é'));
    window.key_down(Keystroke::new("Shift"));
    window.key_up(Keystroke::new('2').shift(true));
    window.key_up(Keystroke::new("Shift"));
    assert_eq!(keys.held.get(), ["w"]);

    // These went down before the window had the focus.
    for stray in ["e", "E", "é", "1", "Enter"] {
        window.key_up(Keystroke::new(stray));
    }
    assert_eq!(keys.held.get(), ["w"]);
}

#[composables::test]
fn a_key_with_a_code_is_never_taken_for_another() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.key_down(Keystroke::new('é').code("Digit2"));
    window.key_up(Keystroke::new('ß').code("KeyS").alt(true));
    assert_eq!(keys.held.get(), ["alt", "é"]);
}

#[composables::test]
fn a_shifted_symbol_is_held_under_cmd_on_a_mac() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.set_mac_keys(true);
    window.key_down(Keystroke::new('/').code("Slash").meta(true).shift(true));
    assert!(keys.is_held("mod+?") && !keys.is_held("mod++"));
}

#[composables::test]
fn a_modifier_whose_release_was_lost_goes_with_the_next_key() {
    let (keys, window) = (use_keys(), HostWindow::current());
    window.key_down(Keystroke::new("Control"));
    window.key_down(Keystroke::new("CapsLock"));
    assert_eq!(keys.held.get(), NONE);
}

#[composables::test]
fn a_letter_is_held_on_a_layout_of_another_script() {
    let keys = use_keys();
    HostWindow::current().key_down(Keystroke::new('ц').code("KeyW"));
    assert!(keys.is_held("w") && keys.is_held("ц") && !keys.is_held("q"));
}

#[composables::test]
fn a_terminals_key_is_down_for_its_handler_and_its_watchers() {
    let (keys, window, seen) = (use_keys(), HostWindow::current(), signal(Vec::new()));
    use_hotkey("shift+g", move || assert!(keys.is_held("shift")));
    watch(
        move || keys.is_held("g"),
        move |held, _| seen.update(|seen| seen.push(*held)),
    );

    assert!(window.key_down(Keystroke::new('G')));
    window.release_keys();
    assert_eq!(seen.get(), [true, false]);
}

#[test]
fn repeats_and_a_report_in_every_frame_go_idle() {
    let app = App::new();
    let (keys, window) = (app.run(use_keys), HostWindow::of(&app));
    let frame = |repeat| {
        window.set_typing(false);
        window.set_mac_keys(false);
        window.set_focused(true);
        window.key_up(Keystroke::new("").shift(true));
        window.key_down(Keystroke::new('w').shift(true).repeat(repeat));
        app.tick()
    };
    assert!(frame(false));
    assert!(!frame(true));
    assert_eq!(keys.held.get(), ["shift", "w"]);
}
