use std::panic::{AssertUnwindSafe, catch_unwind};

use composables::hooks::*;
use composables::prelude::*;

type Log = Signal<Vec<&'static str>>;

fn note(log: Log, entry: &'static str) -> impl FnMut() + 'static {
    move || log.update(|log| log.push(entry))
}

fn press(keys: &str) -> bool {
    HostWindow::current().press(keys)
}

#[composables::test]
fn it_fires_for_its_own_modifiers_and_no_others() {
    let log = signal(Vec::new());
    use_hotkey("ctrl+s", note(log, "save"));
    for other in [
        "s",
        "ctrl+shift+s",
        "ctrl+alt+s",
        "meta+s",
        "ctrl+d",
        "ctrl",
    ] {
        assert!(!press(other), "{other}");
    }
    assert!(press("ctrl+s"));
    assert_eq!(log.get(), ["save"]);
}

#[composables::test]
fn a_shortcut_has_many_spellings() {
    let spellings = [
        ("Shift + Control + P", "ctrl+shift+p"),
        ("Esc", "escape"),
        ("ctrl++", "ctrl+plus"),
        ("+", "plus"),
        ("ctrl + +", "ctrl++"),
        (" ", "space"),
        ("option+ArrowLeft", "alt+left"),
        ("cmd+,", "meta+comma"),
        ("Page Up", "pageup"),
        ("F24", "f24"),
        ("ctrl+Ж", "ctrl+ж"),
    ];
    for (bound, pressed) in spellings {
        let binding = mount(|| use_hotkey(bound, || {}));
        assert!(press(pressed), "{bound}");
        binding.unmount();
        assert!(!press(pressed), "{bound}");
    }
}

#[test]
fn an_error_names_the_bad_part() {
    let faults = [
        ("crtl+s", r#""crtl" is not a modifier"#),
        ("ctrl+a+b", r#""a" is not a modifier"#),
        ("ctrl+escpae", r#""escpae" is not a key"#),
        ("ctrl-s", r#""ctrl-s" is not a key"#),
        ("g g", r#""g g" is not a key"#),
        ("f25", r#""f25" is not a key"#),
        ("f0", r#""f0" is not a key"#),
        ("ctrl++s", r#""+s" is not a key"#),
        ("\u{7}", r#""\u{7}" is not a key"#),
        ("ctrl+", "must end in a key"),
        ("ctrl+shift", "must end in a key"),
        ("", "must end in a key"),
    ];
    for (text, fault) in faults {
        let error = Hotkey::check(text).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
        assert!(error.contains(&format!("shortcut {text:?}")), "{error}");
    }
}

#[composables::test]
fn any_text_that_passes_the_check_can_be_bound_and_pressed() {
    let parts = ["ctrl", "mod", "+", "+", " ", "s", "İ", "ß", "é", "f1", "\n"];
    let (mut random, mut passed) = (fastrand::Rng::with_seed(15), 0);
    for _ in 0..3000 {
        let length = random.usize(..6);
        let text: String = (0..length).map(|_| random.choice(parts).unwrap()).collect();
        if Hotkey::check(&text).is_ok() {
            let binding = mount(|| use_hotkey(&text, || {}));
            assert!(press(&text), "{text:?}");
            binding.unmount();
            passed += 1;
        }
    }
    assert!(passed > 300, "{passed}");
}

#[composables::test]
#[should_panic(expected = r#""crtl" is not a modifier"#)]
fn binding_a_bad_shortcut_panics() {
    use_hotkey("crtl+s", || {});
}

#[composables::test]
#[should_panic(expected = r#""sapce" is not a key"#)]
fn pressing_a_bad_shortcut_panics() {
    press("sapce");
}

#[composables::test]
fn mod_is_ctrl_until_the_host_has_mac_keys() {
    use_hotkey("mod+s", || {});
    assert_eq!(["ctrl+s", "cmd+s", "mod+s"].map(press), [true, false, true]);
    HostWindow::current().set_mac_keys(true);
    assert_eq!(["ctrl+s", "cmd+s", "mod+s"].map(press), [false, true, true]);
}

#[composables::test]
fn the_newest_wins_and_a_disabled_one_lets_the_older_through() {
    let (log, open) = (signal(Vec::new()), signal(true));
    use_hotkey("escape", note(log, "page"));
    let dialog = use_hotkey("esc", note(log, "dialog"));
    use_hotkey_with(
        "escape",
        note(log, "menu"),
        HotkeyOptions::new().enabled(open),
    );

    press("escape");
    batch(|| {
        open.set(false);
        press("escape");
        dialog.pause();
        press("escape");
    });
    open.set(true);
    dialog.resume();
    press("escape");
    assert_eq!(log.get(), ["menu", "dialog", "page", "menu"]);
}

#[composables::test]
fn a_text_box_keeps_the_keys_that_it_edits_with() {
    let editing = ["s", "shift+s", "?", "space", "enter", "backspace", "left"];
    let commands = ["escape", "f2", "ctrl+s", "meta+enter", "alt+s"];
    for keys in editing.iter().chain(&commands) {
        use_hotkey(keys, || {});
    }
    let window = HostWindow::current();
    window.set_typing(true);
    assert_eq!(editing.map(press), [false; 7]);
    assert_eq!(commands.map(press), [true; 5]);

    window.set_mac_keys(true);
    assert!(!press("alt+s"));
    window.set_typing(false);
    assert_eq!(editing.map(press), [true; 7]);
}

#[composables::test]
fn while_typing_overrides_that_either_way() {
    let options = |typing| HotkeyOptions::new().while_typing(typing);
    use_hotkey_with("enter", || {}, options(true));
    use_hotkey_with("ctrl+z", || {}, options(false));
    HostWindow::current().set_typing(true);
    assert_eq!(["enter", "ctrl+z"].map(press), [true, false]);
}

#[composables::test]
fn a_repeat_that_is_not_wanted_is_still_taken() {
    let (log, window) = (signal(Vec::new()), HostWindow::current());
    use_hotkey("down", note(log, "down"));
    use_hotkey("m", note(log, "older"));
    use_hotkey_with("m", note(log, "mute"), HotkeyOptions::new().repeat(false));

    assert_eq!(
        ["down", "down", "m", "m"].map(|it| window.hold(it)),
        [true; 4]
    );
    window.release("m");
    press("m");
    assert_eq!(log.get(), ["down", "down", "mute", "mute"]);
}

#[composables::test]
fn a_second_press_under_cmd_fires_though_no_release_came() {
    let (log, window) = (signal(Vec::new()), HostWindow::current());
    use_hotkey_with(
        "cmd+b",
        note(log, "bold"),
        HotkeyOptions::new().repeat(false),
    );
    window.key_down(Keystroke::new('b').meta(true));
    window.key_down(Keystroke::new('b').meta(true));
    assert_eq!(log.get(), ["bold", "bold"]);
}

#[composables::test]
fn a_handler_that_unmounts_itself_has_still_taken_the_key() {
    let log = signal(Vec::new());
    use_hotkey("escape", note(log, "page"));
    let dialog = Scope::new();
    dialog.run(|| use_hotkey("escape", move || dialog.dispose()));

    assert!(press("escape"));
    assert!(log.get().is_empty());
    press("escape");
    assert_eq!(log.get(), ["page"]);
}

#[composables::test]
fn a_binding_that_a_handler_adds_waits_for_the_next_press() {
    let log = signal(Vec::new());
    use_hotkey("k", move || {
        note(log, "open")();
        use_hotkey("k", note(log, "close"));
    });
    press("k");
    press("k");
    assert_eq!(log.get(), ["open", "close"]);
}

#[composables::test]
fn a_handler_that_presses_its_own_key_reaches_the_older_binding() {
    let log = signal(Vec::new());
    use_hotkey("k", note(log, "older"));
    use_hotkey("k", move || assert!(press("k")));
    press("k");
    assert_eq!(log.get(), ["older"]);
}

#[composables::test]
fn a_handler_is_one_untracked_batch() {
    let (count, runs) = (signal(0), stored(Vec::new()));
    use_hotkey("k", move || {
        count.set(count.get() + 1);
        count.set(count.get() + 1);
    });
    watch(count, move |count, _| runs.update(|runs| runs.push(*count)));
    effect(|| _ = press("k"));
    press("k");
    HostWindow::current().set_mac_keys(true);
    assert_eq!(runs.get(), [2, 4]);
}

#[composables::test]
fn a_handler_that_panics_is_called_again_and_leaves_no_key_down() {
    let mut calls = 0;
    use_hotkey("ctrl+k", move || {
        calls += 1;
        assert!(calls > 1, "the first call fails");
    });
    assert!(catch_unwind(AssertUnwindSafe(|| press("ctrl+k"))).is_err());
    assert!(use_keys().held.get().is_empty());
    assert!(press("ctrl+k"));
}

#[test]
fn a_handler_may_end_the_app() {
    let app = std::rc::Rc::new(std::cell::Cell::new(None));
    let (made, ender) = (App::new(), app.clone());
    let window = HostWindow::of(&made);
    made.run(|| use_hotkey("q", move || drop(ender.take())));
    app.set(Some(made));

    assert!(window.press("q"));
    assert!(!window.press("q"));
    assert!(!window.key_down(Keystroke::new('q')));
}

#[composables::test]
fn it_can_be_rebound_from_an_effect_and_kept_in_a_store() {
    #[store]
    fn use_bindings() -> Signal<String> {
        let keys = signal("ctrl+s".to_owned());
        effect(move || _ = use_hotkey(keys.get(), || {}));
        keys
    }
    let page = mount(use_bindings);
    page.unmount();
    assert!(press("ctrl+s"));
    use_bindings().set("f2".into());
    assert_eq!(["ctrl+s", "f2"].map(press), [false, true]);
}

#[composables::test]
fn the_hooks_are_idle_and_leave_nothing(app: &App) {
    HostWindow::current().fill_clipboard("");
    let before = app.inspect().counts();
    let page = mount(|| {
        use_hotkey("k", || {});
        use_keys();
        use_title("Notes");
        use_url_param("page", 1).set(2);
        use_clipboard()
    });
    assert_eq!(app.inspect().counts().tasks, 0);
    page.copy("text");
    page.unmount();
    assert_eq!(app.inspect().counts(), before);
    assert_eq!(app.inspect().warnings(), [""; 0]);
}
