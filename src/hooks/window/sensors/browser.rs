//! What a page knows and can do. A fact is written to a signal for as long as its sensor is kept.

mod page_address;
mod page_clipboard;
mod page_keys;

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::Event;

pub(super) use self::page_address::{address, query, set_query};
pub(super) use self::page_clipboard::{read_clipboard, write_clipboard};
pub(super) use self::page_keys::{is_mac, keys};
use super::dom::{self, Mode, SharedListener};
use super::host_title::ShowTitle;
use crate::Signal;

pub(super) type Sensor = Vec<SharedListener>;

// web-sys rounds these to integers, unless its unstable APIs are on.
#[wasm_bindgen]
extern "C" {
    type Pointed;

    #[wasm_bindgen(method, getter, js_name = clientX)]
    fn x(this: &Pointed) -> Option<f64>;

    #[wasm_bindgen(method, getter, js_name = clientY)]
    fn y(this: &Pointed) -> Option<f64>;
}

pub(super) fn pointer(pointer: Signal<(f64, f64)>) -> Option<Sensor> {
    let window = dom::window()?;
    let moved = move |event: Event| {
        let event: Pointed = event.unchecked_into();
        if let Some(position) = event.x().zip(event.y()) {
            pointer.set(position);
        }
    };
    // Capturing, because an element may stop the event on its way back up.
    let mode = Mode {
        capture: true,
        passive: true,
    };
    // A finger that taps does not move first.
    let events = ["pointermove", "pointerdown"];
    Some(Vec::from(events.map(|event| {
        SharedListener::new(&window, event, mode, moved)
    })))
}

pub(super) fn size(size: Signal<(f64, f64)>) -> Option<Sensor> {
    let window = dom::window()?;
    let measured = window.clone();
    Some(read_on(&window, "resize", move || {
        let sides = [measured.inner_width(), measured.inner_height()];
        if let [Some(width), Some(height)] = sides.map(|side| side.ok()?.as_f64()) {
            size.set((width, height));
        }
    }))
}

pub(super) fn dark(dark: Signal<bool>) -> Option<Sensor> {
    let query = dom::match_media("(prefers-color-scheme: dark)")?;
    let asked = query.clone();
    Some(read_on(&query, "change", move || dark.set(asked.matches())))
}

pub(super) fn focused(focused: Signal<bool>) -> Option<Sensor> {
    let window = dom::window()?;
    let document = window.document()?;
    // The window is blurred when a frame in it takes the focus, though its document still has it.
    let in_frame = (document.active_element()).is_some_and(|it| it.local_name() == "iframe");
    focused.set(document.has_focus().ok()? && !in_frame);
    Some(switch_on(&window, "focus", "blur", focused))
}

pub(super) fn visible(visible: Signal<bool>) -> Option<Sensor> {
    let document = dom::window()?.document()?;
    let asked = document.clone();
    Some(read_on(&document, "visibilitychange", move || {
        visible.set(!asked.hidden());
    }))
}

pub(super) fn online(online: Signal<bool>) -> Option<Sensor> {
    let window = dom::window()?;
    online.set(window.navigator().on_line());
    Some(switch_on(&window, "online", "offline", online))
}

pub(super) fn title() -> Option<ShowTitle> {
    let document = dom::window()?.document()?;
    let mut own = None;
    let show = move |title: Option<&str>| match title {
        Some(title) => {
            own.get_or_insert_with(|| document.title());
            document.set_title(title);
        }
        None => document.set_title(&own.take().unwrap_or_default()),
    };
    Some(Rc::new(RefCell::new(show)))
}

/// Sets `flag` at the event `on`, and clears it at `off`.
fn switch_on(target: &web_sys::EventTarget, on: &str, off: &str, flag: Signal<bool>) -> Sensor {
    let set =
        |(event, to)| SharedListener::new(target, event, Mode::default(), move |_| flag.set(to));
    Vec::from([(on, true), (off, false)].map(set))
}

/// Calls `read` now, and at each `event`.
fn read_on(target: &web_sys::EventTarget, event: &str, read: impl Fn() + 'static) -> Sensor {
    read();
    vec![SharedListener::new(
        target,
        event,
        Mode::default(),
        move |_| read(),
    )]
}
