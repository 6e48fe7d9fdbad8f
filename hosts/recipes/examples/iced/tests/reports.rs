//! What `host.rs` tells `HostWindow`, and does for it.

use composables::{hooks::*, prelude::*};
use iced::keyboard::Modifiers;
use iced::keyboard::key::{Code, Named};
use iced::{Event, Point, Size, mouse, theme, window};
use iced_test::simulator::{press_key, release_key, tap_key};

use super::shell::Shell;
use crate::application;

fn count_presses(app: &App, shortcut: &str) -> Signal<u32> {
    app.run(|| {
        let presses = signal(0);
        use_hotkey(shortcut, move || presses.update(|n| *n += 1));
        presses
    })
}

#[test]
fn the_size_pointer_and_focus_are_reported() {
    let mut shell = Shell::open(application());
    let hooks = || (use_window_size(), use_mouse_position(), use_window_focus());
    let (size, pointer, focus) = shell.state.app.run(hooks);
    assert_eq!((size.width.get(), size.height.get()), (800.0, 900.0));

    let position = Point::new(3.0, 4.0);
    shell.input([
        Event::Window(window::Event::Resized(Size::new(320.0, 240.0))),
        Event::Mouse(mouse::Event::CursorMoved { position }),
        Event::Window(window::Event::Unfocused),
    ]);
    assert_eq!((size.width.get(), size.height.get()), (320.0, 240.0));
    assert_eq!((pointer.x.get(), pointer.y.get()), (3.0, 4.0));
    assert!(!focus.get());
    shell.input([Event::Window(window::Event::Focused)]);
    assert!(focus.get());
}

#[test]
fn the_theme_is_reported_at_the_start_and_at_a_change() {
    let mut shell = Shell::open(application());
    let is_dark = shell.state.app.run(use_dark_mode).is_dark;
    assert!(is_dark.get());
    shell.set_theme(theme::Mode::Light);
    assert!(!is_dark.get());
}

#[test]
fn keys_are_held_until_they_come_up() {
    let mut shell = Shell::open(application());
    let held = shell.state.app.run(use_keys).held;
    for (key, name) in [
        (Named::ArrowUp, "up"),
        (Named::Space, "space"),
        (Named::PageDown, "pagedown"),
        (Named::F12, "f12"),
        (Named::Control, "ctrl"),
        (Named::Super, "meta"),
    ] {
        shell.input([press_key(key, None)]);
        assert_eq!(held.get(), [name]);
        shell.input([release_key(key)]);
        assert!(held.get().is_empty());
    }
}

#[test]
fn a_shortcut_fires_on_another_layout_and_under_caps_lock() {
    let mut shell = Shell::open(application());
    let presses = count_presses(&shell.state.app, "ctrl+s");
    shell.press("ы", Code::KeyS, Modifiers::CTRL);
    shell.press("S", Code::KeyS, Modifiers::CTRL);
    assert_eq!(presses.get(), 2);
    for other in [Modifiers::SHIFT, Modifiers::ALT, Modifiers::LOGO] {
        shell.press("s", Code::KeyS, Modifiers::CTRL | other);
    }
    assert_eq!(presses.get(), 2);
}

#[test]
fn a_text_box_keeps_the_keys_that_it_types() {
    let mut shell = Shell::open(application());
    let presses = count_presses(&shell.state.app, "q");
    shell.type_text("q");
    assert_eq!((presses.get(), shell.text_box().0.as_str()), (0, "q"));
    shell.input(tap_key(Named::Escape, None));
    shell.press("q", Code::KeyQ, Modifiers::empty());
    assert_eq!((presses.get(), shell.text_box().0.as_str()), (1, "q"));
}

#[test]
fn the_clipboard_is_written_and_read() {
    let mut shell = Shell::open(application());
    let (clipboard, pasted) = shell.state.app.run(|| (use_clipboard(), signal(None)));
    clipboard.copy("milk");
    shell.wait();
    assert_eq!(shell.clipboard.as_deref(), Some("milk"));

    shell.clipboard = Some("eggs".into());
    let paste = async move { pasted.set(Some(clipboard.read().await)) };
    shell.state.app.run(|| spawn(paste));
    shell.wait();
    assert_eq!(pasted.get(), Some(Ok("eggs".into())));
}
