//! Shortcuts and held keys, from events as egui-winit and a page send them.

use composables::{hooks::*, prelude::*};
use egui::{Event, Key, Modifiers, os::OperatingSystem};

use crate::rig::{CMD, CTRL, NONE, Rig, key, tap, tap_at};

const SHIFT: Modifiers = Modifiers::SHIFT;

/// The shortcuts that have fired, in order.
fn bind(rig: &Rig, shortcuts: &[&'static str]) -> Signal<Vec<&'static str>> {
    rig.run(|| {
        let fired = signal(Vec::new());
        for &keys in shortcuts {
            use_hotkey(keys, move || fired.update(|all| all.push(keys)));
        }
        fired
    })
}

fn given(rig: &mut Rig) -> Vec<Event> {
    let mut given = std::mem::take(&mut rig.harness.state_mut().given);
    given.retain(|event| !matches!(event, Event::ModifiersChanged(_)));
    given
}

#[test]
fn a_key_that_a_shortcut_took_reaches_no_widget() {
    let mut rig = Rig::new();
    let fired = bind(&rig, &["q", "tab"]);
    rig.show(|ui| _ = ui.button("first"));
    rig.send(tap(NONE, Key::Q, "q"));
    rig.send(tap(NONE, Key::Tab, ""));
    assert_eq!(fired.get(), ["q", "tab"]);
    assert_eq!(given(&mut rig), []);
    assert_eq!(rig.harness.ctx.memory(|it| it.focused()), None);

    rig.send(tap(NONE, Key::W, "w"));
    assert_eq!(given(&mut rig), tap(NONE, Key::W, "w"));
}

#[test]
fn a_text_box_keeps_its_keys_and_a_button_with_the_focus_does_not() {
    let mut rig = Rig::new();
    let (text, fired) = (rig.show_text_box(), bind(&rig, &["q", "escape"]));
    let select = move || fired.update(|all| all.push("mod+a"));
    rig.run(|| use_hotkey_with("mod+a", select, HotkeyOptions::new().while_typing(true)));
    rig.send(tap(NONE, Key::Q, "q"));
    rig.send(tap(CTRL, Key::A, ""));
    rig.send(tap(NONE, Key::Escape, ""));
    // Had the box seen those two, this would replace the text or miss the box.
    rig.send(tap(NONE, Key::Q, "q"));
    assert_eq!(text.get(), "qq");
    assert_eq!(fired.get(), ["mod+a", "escape"]);

    rig.send(tap(NONE, Key::Tab, ""));
    rig.send(tap(NONE, Key::Q, "q"));
    assert_eq!(fired.get(), ["mod+a", "escape", "q"]);
}

#[test]
fn a_text_box_keeps_its_chords() {
    let mut rig = Rig::new();
    let (text, fired) = (rig.show_text_box(), bind(&rig, &["mod+a", "mod+v"]));
    rig.send(tap(NONE, Key::Q, "q"));
    rig.send(tap(CTRL, Key::A, ""));
    rig.send([Event::ModifiersChanged(CTRL), Event::Paste("milk".into())]);
    assert_eq!((text.get(), fired.get()), ("milk".into(), vec![]));
}

#[test]
fn a_shortcut_does_not_overtake_what_was_typed_in_its_frame() {
    let mut rig = Rig::new();
    let (text, saved) = (rig.show_text_box(), rig.run(|| signal(String::new())));
    rig.run(|| use_hotkey("mod+s", move || saved.set(text.get())));
    let keys = [
        (NONE, Key::A, "a"),
        (NONE, Key::B, "b"),
        (CTRL, Key::S, ""),
        (NONE, Key::C, "c"),
    ];
    rig.send(
        keys.into_iter()
            .flat_map(|(with, key, text)| tap(with, key, text)),
    );
    assert_eq!((saved.get(), text.get()), ("ab".into(), "abc".into()));
}

#[test]
fn a_letter_does_not_overtake_the_key_that_focuses_its_text_box() {
    let mut rig = Rig::new();
    let (text, fired) = (rig.run(|| signal(String::new())), bind(&rig, &["q"]));
    rig.show(move |ui| _ = text.edit(|text| ui.text_edit_singleline(text)));
    rig.send([tap(NONE, Key::Tab, ""), tap(NONE, Key::Q, "q")].concat());
    assert_eq!((text.get(), fired.get()), ("q".into(), vec![]));
}

#[test]
fn every_key_that_a_shortcut_can_name_fires() {
    let names = "escape enter tab space backspace delete insert home end pageup pagedown up down \
                 left right menu pause printscreen f1 f24 a z 0 9 : , \\ / | ? ! [ ] { } ` - . + = ; '";
    let names: Vec<_> = names.split(' ').collect();
    let mut rig = Rig::new();
    let fired = bind(&rig, &names);
    for &key in Key::ALL {
        rig.send(tap(NONE, key, ""));
    }
    let missing = names.iter().filter(|it| !fired.get().contains(it));
    assert_eq!(Vec::from_iter(missing), [""; 0].each_ref());
    assert_eq!(fired.get().len(), names.len());
    assert!(rig.run(use_keys).held.get().is_empty());
}

#[test]
fn mod_is_cmd_on_a_mac_and_option_types() {
    let mut rig = Rig::new();
    rig.harness.ctx.set_os(OperatingSystem::Mac);
    let fired = bind(&rig, &["mod+s", "alt+s"]);
    rig.send(tap(Modifiers::CTRL, Key::S, ""));
    assert!(fired.get().is_empty());
    rig.send(tap(CMD, Key::S, ""));
    rig.send(tap(Modifiers::COMMAND, Key::S, ""));
    rig.send(tap(Modifiers::ALT, Key::S, "ß"));
    let text = rig.show_text_box();
    rig.send(tap(Modifiers::ALT, Key::S, "ß"));
    assert_eq!(fired.get(), ["mod+s", "mod+s", "alt+s"]);
    assert_eq!(text.get(), "ß");
}

#[test]
fn shortcuts_work_on_other_layouts() {
    let mut rig = Rig::new();
    let fired = bind(
        &rig,
        &["s", "shift+s", "q", "a", "@", "/", "ctrl+1", "é", "7", "{"],
    );
    let alt_graph = |events| {
        let right = |pressed| vec![key(NONE, Key::AltRight, Key::AltRight, pressed)];
        [right(true), events, right(false)].concat()
    };
    for (events, expected) in [
        (tap(NONE, Key::S, "ы"), Some("s")),
        (tap(NONE, Key::S, "S"), Some("s")),
        (tap(SHIFT, Key::S, "S"), Some("shift+s")),
        (tap_at(NONE, Key::A, Key::Q, "a"), Some("a")),
        (tap_at(SHIFT, Key::Slash, Key::Num7, "/"), Some("/")),
        (tap(CTRL, Key::Num1, ""), Some("ctrl+1")),
        (tap(NONE, Key::Num2, "é"), Some("é")),
        (alt_graph(tap(NONE, Key::Q, "@")), Some("@")),
        (alt_graph(tap(NONE, Key::Num7, "¦")), None),
        (tap(CTRL | Modifiers::ALT, Key::Q, "@"), Some("@")),
        (vec![Event::Text("é".into())], Some("é")),
    ] {
        fired.set(Vec::new());
        rig.send(events.clone());
        assert_eq!(fired.get(), Vec::from_iter(expected), "{events:?}");
        assert!(rig.run(use_keys).held.get().is_empty(), "{events:?}");
    }
}

#[test]
fn keys_are_held_until_their_release_or_the_loss_of_the_focus() {
    let mut rig = Rig::new();
    let held = rig.run(use_keys).held;
    let shift = |pressed| key(SHIFT, Key::ShiftLeft, Key::ShiftLeft, pressed);
    rig.send([shift(true), Event::ModifiersChanged(SHIFT)]);
    assert_eq!(held.get(), ["shift"]);
    let question = key(SHIFT, Key::Questionmark, Key::Slash, true);
    rig.send([question, Event::Text("?".into())]);
    rig.send([shift(false), Event::ModifiersChanged(NONE)]);
    assert_eq!(held.get(), ["?"]);
    rig.send([
        key(NONE, Key::Slash, Key::Slash, false),
        key(NONE, Key::W, Key::W, true),
    ]);
    assert_eq!(held.get(), ["w"]);
    rig.send([Event::WindowFocused(false)]);
    assert!(held.get().is_empty());
}

#[test]
fn the_windows_key_is_meta() {
    let mut rig = Rig::new();
    let fired = bind(&rig, &["k", "meta+k"]);
    for pressed in [true, false] {
        rig.send([key(NONE, Key::SuperLeft, Key::SuperLeft, pressed)]);
        rig.send(tap(NONE, Key::K, "k"));
    }
    assert_eq!(fired.get(), ["meta+k", "k"]);
}

#[test]
fn a_repeat_is_told_from_a_press_even_after_cmd_has_hidden_a_release() {
    let mut rig = Rig::new();
    rig.harness.ctx.set_os(OperatingSystem::Mac);
    let count = rig.run(|| signal(0));
    let once = HotkeyOptions::new().repeat(false);
    rig.run(|| use_hotkey_with("mod+k", move || count.update(|n| *n += 1), once));
    for presses in 1..3 {
        let down = key(CMD, Key::K, Key::K, true);
        rig.send([down.clone(), down, Event::ModifiersChanged(NONE)]);
        assert_eq!(count.get(), presses);
    }
    rig.send([key(NONE, Key::K, Key::K, false)]);
    assert_eq!(given(&mut rig), []);
}

#[test]
fn the_clipboard_keys_fire_once_whether_or_not_their_key_is_sent() {
    let mut rig = Rig::new();
    let fired = bind(&rig, &["mod+c", "mod+v"]);
    let paste = || Event::Paste("milk".into());
    rig.send([Event::ModifiersChanged(CTRL)]);
    rig.send([Event::Copy, key(CTRL, Key::C, Key::C, false)]);
    rig.send([
        key(CTRL, Key::V, Key::V, true),
        paste(),
        key(CTRL, Key::V, Key::V, false),
    ]);
    assert_eq!(fired.get(), ["mod+c", "mod+v"]);
    assert_eq!(given(&mut rig), []);

    let cut = [Event::Cut, key(CTRL, Key::X, Key::X, false)];
    rig.send(cut.clone());
    assert_eq!(given(&mut rig), cut);
    rig.send([Event::ModifiersChanged(NONE), paste()]);
    assert_eq!(given(&mut rig), [paste()]);
    assert!(rig.run(use_keys).held.get().is_empty());
}

#[test]
fn a_shortcut_in_another_window_sees_that_window_s_text_box() {
    let mut rig = Rig::new();
    let (text, fired) = (rig.show_text_box(), bind(&rig, &["q"]));
    let other = egui::ViewportId::from_hash_of("other");
    let mut input = rig.harness.input().clone();
    input.viewports.insert(other, egui::ViewportInfo::default());
    (input.viewport_id, input.events) = (other, tap(NONE, Key::Q, "q"));
    rig.harness.ctx.run_ui(input, |_| {}).textures_delta.clear();
    rig.send(tap(NONE, Key::Q, "q"));
    assert_eq!((fired.get(), text.get()), (vec!["q"], "q".into()));
}
