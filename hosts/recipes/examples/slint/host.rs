//! Runs an app under Slint.

use super::{Host, MainWindow};
use composables::{hooks::*, prelude::*};
use slint::{ComponentHandle, EventLoopError, Model, ModelRc, VecModel};
use slint::{language::KeyEvent, platform::Key};
use std::{hash::Hash, rc::Rc};

const MAC: bool = cfg!(target_os = "macos");

/// Makes an app that Slint's event loop drives, and that hears of `ui`'s window.
pub fn start(ui: &MainWindow) -> Result<App, EventLoopError> {
    let app = App::new();
    slint::spawn_local(app.drive())?;

    let (window, host, weak) = (HostWindow::of(&app), ui.global::<Host>(), ui.as_weak());
    host.on_report(move |report| {
        window.set_size(report.width, report.height);
        window.set_pointer(report.x, report.y);
        window.set_dark(report.dark);
    });
    host.on_key_down(move |event, typing| {
        window.set_typing(typing);
        window.key_down(keystroke(&event).repeat(event.repeat))
    });
    host.on_key_up(move |event| window.key_up(keystroke(&event)));
    window.set_mac_keys(MAC);
    window.on_title(move |title| {
        if let Some(ui) = weak.upgrade() {
            ui.global::<Host>().set_title(title.unwrap_or("").into());
        }
    });
    host.set_started(true);
    Ok(app)
}

/// Calls `show` now, and again when something that it read changes.
pub fn bind(ui: &MainWindow, show: impl Fn(MainWindow) + 'static) {
    let ui = ui.as_weak();
    effect(move || ui.upgrade().into_iter().for_each(&show));
}

/// A model that follows `rows`, one row at a time.
pub fn model<K, T>(rows: ReadCollection<K, T>) -> ModelRc<T>
where
    K: Clone + Eq + Hash + 'static,
    T: Clone + 'static,
{
    let model = Rc::new(VecModel::default());
    let copy = model.clone();
    rows.on_change(move |change| match change {
        Change::Insert { index, item } => copy.insert(index, item),
        Change::Remove { index } => drop(copy.remove(index)),
        Change::Move { from, to } => copy.insert(to, copy.remove(from)),
        Change::Update { index, item } => copy.set_row_data(index, item),
    });
    model.into()
}

#[rustfmt::skip]
fn keystroke(event: &KeyEvent) -> Keystroke {
    use Key::*;
    let named = [
        UpArrow, DownArrow, LeftArrow, RightArrow, Home, End, PageUp, PageDown, Insert, Menu, Pause,
    ];
    let typed = event.text.chars().next().unwrap_or_default();
    let [f1, f24, first_modifier, last_modifier] = [F1, F24, Shift, MetaR].map(char::from);
    let name = match named.into_iter().find(|key| char::from(*key) == typed) {
        Some(key) => format!("{key:?}").replace("Arrow", ""),
        None if typed == char::from(Backtab) => "tab".into(),
        None if typed == char::from(SysReq) => "printscreen".into(),
        None if (f1..=f24).contains(&typed) => format!("f{}", (f1..=typed).count()),
        None if (first_modifier..=last_modifier).contains(&typed) => String::new(),
        None => event.text.to_lowercase(),
    };
    // On a Mac, Slint calls Cmd `control`, and Ctrl `meta`.
    let held = event.modifiers;
    let (ctrl, meta) = if MAC { (held.meta, held.control) } else { (held.control, held.meta) };
    Keystroke::new(name).ctrl(ctrl).meta(meta).alt(held.alt).shift(held.shift)
}
