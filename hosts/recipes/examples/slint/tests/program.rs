//! The page's program, and what `host.rs` does for it.

use std::cell::Cell;

use composables::{hooks::*, prelude::*};
use i_slint_core::{context::with_global_context, items::ColorScheme};
use slint::platform::{Key, WindowEvent};
use slint::{ComponentHandle, LogicalPosition, LogicalSize, Model};

use super::event_loop::{settle, wait};
use super::user::User;
use crate::{Host, MainWindow, connect, host};

fn open() -> (MainWindow, App) {
    let ui = MainWindow::new().unwrap();
    let app = host::start(&ui).unwrap();
    app.mount(|| connect(&ui));
    ui.window().set_size(LogicalSize::new(400.0, 300.0));
    ui.show().unwrap();
    settle();
    (ui, app)
}

alone! {
    fn main_runs_until_the_loop_ends() {
        slint::invoke_from_event_loop(|| slint::quit_event_loop().unwrap()).unwrap();
        crate::main().unwrap();
    }
}

alone! {
    fn a_note_is_previewed_added_and_counted_in_the_title() {
        let (ui, _app) = open();
        assert_eq!(ui.global::<Host>().get_title(), "Notes (0)");
        ui.type_text("milk");
        assert_eq!(ui.box_text(), "milk");
        while !ui.texts().contains(&"Preview: milk".into()) {
            wait();
        }
        assert_eq!(ui.texts(), ["Preview: milk"]);

        ui.press(&[Key::Return.into()]);
        assert_eq!(ui.texts()[1..], ["milk"]);
        assert_eq!(ui.box_text(), "");
        assert_eq!(ui.global::<Host>().get_title(), "Notes (1)");
    }
}

alone! {
    fn the_shortcut_clears_the_focused_text_box() {
        let (ui, _app) = open();
        ui.type_text("milk");
        assert_eq!(ui.box_text(), "milk");
        ui.press(&[Key::Control.into(), 'l']);
        assert_eq!(ui.box_text(), "");
    }
}

alone! {
    fn a_text_box_keeps_its_keys_unless_a_shortcut_takes_one() {
        let (ui, app) = open();
        let presses = app.run(|| signal(0));
        let count = move || presses.update(|n| *n += 1);
        app.run(|| use_hotkey("q", count));
        app.run(|| use_hotkey_with("w", count, HotkeyOptions::new().while_typing(true)));
        ui.press(&['q']);
        assert_eq!(presses.get(), 1);
        ui.type_text("qw");
        assert_eq!((presses.get(), ui.box_text().as_str()), (2, "q"));
    }
}

alone! {
    fn keys_have_their_names_and_are_held_until_they_come_up() {
        let (ui, app) = open();
        let held = app.run(use_keys).held;
        let keys = {
            use Key::*;
            [
                UpArrow, DownArrow, LeftArrow, RightArrow, Home, End, PageUp, PageDown, Insert, Delete,
                Backspace, Return, Escape, Space, Menu, Pause, SysReq, F1, F24, Shift, ShiftR, Alt, Backtab,
            ]
        };
        let names = "up down left right home end pageup pagedown insert delete \
                     backspace enter escape space menu pause printscreen f1 f24 shift shift alt tab";
        for (key, name) in keys.into_iter().zip(names.split(' ')) {
            ui.input(WindowEvent::KeyPressed { text: key.into() });
            assert_eq!(held.get(), [name]);
            ui.input(WindowEvent::KeyReleased { text: key.into() });
            assert!(held.get().is_empty(), "{name} is still held");
        }
    }
}

alone! {
    fn the_size_and_pointer_are_reported() {
        let (ui, app) = open();
        let (size, pointer) = app.run(|| (use_window_size(), use_mouse_position()));
        assert_eq!((size.width.get(), size.height.get()), (400.0, 300.0));

        ui.window().set_size(LogicalSize::new(320.0, 240.0));
        // Over the text box, which has a touch area of its own.
        let position = LogicalPosition::new(50.0, 20.0);
        ui.input(WindowEvent::PointerMoved { position });
        assert_eq!((size.width.get(), size.height.get()), (320.0, 240.0));
        assert_eq!((pointer.x.get(), pointer.y.get()), (50.0, 20.0));
    }
}

alone! {
    fn the_theme_is_reported_at_the_start_and_at_a_change() {
        let set_system_theme = |scheme| {
            with_global_context(|| unreachable!(), |it| it.set_color_scheme(scheme)).unwrap();
            settle();
        };
        set_system_theme(ColorScheme::Dark);
        let (_ui, app) = open();
        let is_dark = app.run(use_dark_mode).is_dark;
        assert!(is_dark.get());
        set_system_theme(ColorScheme::Light);
        assert!(!is_dark.get());
    }
}

alone! {
    fn a_model_follows_every_kind_of_change() {
        let (_ui, app) = open();
        let rows = app.run(|| use_collection(|row: &(u32, char)| row.0, [(1, 'a'), (2, 'b')]));
        let model = app.run(|| host::model(rows.readonly()));
        let letters = || model.iter().map(|row| row.1).collect::<String>();
        assert_eq!(letters(), "ab");
        rows.insert_at(1, (3, 'c'));
        assert_eq!(letters(), "acb");
        rows.move_to(&1, 2);
        assert_eq!(letters(), "cba");
        rows.move_to(&1, 0);
        assert_eq!(letters(), "acb");
        rows.update(&2, |row| row.1 = 'B');
        assert_eq!(letters(), "acB");
        rows.remove(&3);
        assert_eq!(letters(), "aB");
    }
}

thread_local!(static IS_SAVED: Cell<bool> = const { Cell::new(false) });

#[store]
fn use_settings() {
    spawn(std::future::pending::<()>());
    on_cleanup(|| IS_SAVED.set(true));
}

alone! {
    fn a_stores_cleanup_runs_when_the_window_has_closed() {
        let (ui, app) = open();
        app.run(use_settings);
        let close = |ui: MainWindow| ui.window().dispatch_event(WindowEvent::CloseRequested);
        ui.as_weak().upgrade_in_event_loop(close).unwrap();
        ui.run().unwrap();
        assert!(!IS_SAVED.get());

        // As at the end of `main`. The event loop still has the future of `drive`.
        drop(app);
        assert!(IS_SAVED.get());
    }
}
