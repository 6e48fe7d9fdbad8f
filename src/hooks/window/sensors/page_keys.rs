//! A page's key events, as keystrokes.

use std::cell::OnceCell;

use wasm_bindgen::prelude::*;
use web_sys::{Event, HtmlElement, KeyboardEvent, Window};

use super::Sensor;
use crate::hooks::window::dom::{self, Mode, SharedListener};
use crate::hooks::window::keyboard::{Keyboard, Keystroke, PageUse};

/// The `keyCode` of a key that an input method has used. Safari gives no other sign for the last.
const COMPOSING: u32 = 229;

const CAPTURING: Mode = Mode {
    capture: true,
    passive: true,
};

pub(in crate::hooks::window) fn keys(keyboard: Keyboard) -> Option<Sensor> {
    let window = dom::window()?;
    let is_mac = is_mac();
    // Until a key has gone down, there is no release to lose.
    let (page, losses) = (window.clone(), OnceCell::new());
    let down = move |event: Event| {
        losses.get_or_init(|| lost_releases(&page, keyboard));
        if let Some((event, stroke)) = read(&event, is_mac)
            && !event.is_composing()
            && event.key_code() != COMPOSING
            && keyboard.page_down(stroke, page_use(event))
        {
            event.prevent_default();
        }
    };
    let up = move |event: Event| {
        if let Some((_, stroke)) = read(&event, is_mac) {
            keyboard.page_up(&stroke);
        }
    };
    // An element has the first say on a press, but cannot hide a release.
    Some(vec![
        SharedListener::new(&window, "keydown", Mode::default(), down),
        SharedListener::new(&window, "keyup", CAPTURING, up),
    ])
}

/// The browser's own menus and drags take the keyboard, and yet the page keeps the focus.
fn lost_releases(window: &Window, keyboard: Keyboard) -> Sensor {
    let page = window.clone();
    let menu = move |event: Event| {
        // Only after every listener's turn is it known whether the menu opens.
        let check = Closure::once_into_js(move || {
            if !event.default_prevented() {
                keyboard.page_lost_keys();
            }
        });
        _ = page.set_timeout_with_callback(check.unchecked_ref());
    };
    let drag = move |_| keyboard.page_lost_keys();
    vec![
        SharedListener::new(window, "contextmenu", CAPTURING, menu),
        SharedListener::new(window, "dragend", CAPTURING, drag),
    ]
}

pub(in crate::hooks::window) fn is_mac() -> bool {
    let platform = dom::window().and_then(|window| window.navigator().platform().ok());
    platform.is_some_and(|name| name.starts_with("Mac") || name.starts_with("iP"))
}

/// `None` for the plain `Event` with no key that autofill sends.
fn read(event: &Event, is_mac: bool) -> Option<(&KeyboardEvent, Keystroke)> {
    let event: &KeyboardEvent = event.dyn_ref()?;
    let key = Some(event.key()).filter(|key| !key.is_empty())?;
    // A capital may come from Caps Lock. Of the two characters that `İ` lowers to, one is the key.
    let key = key.replace('İ', "i").to_lowercase();
    let stroke = Keystroke::new(key)
        .code(event.code())
        .ctrl(event.ctrl_key())
        .alt(event.alt_key())
        .shift(event.shift_key())
        .meta(event.meta_key())
        // Firefox calls a Mac's Option key AltGraph.
        .alt_graph(!is_mac && event.get_modifier_state("AltGraph"))
        .repeat(event.repeat());
    Some((event, stroke))
}

fn page_use(event: &KeyboardEvent) -> PageUse {
    // From outside a shadow tree, the target is only its host.
    let target = event.composed_path().get(0);
    if event.default_prevented() {
        PageUse::Handled
    } else if target.dyn_ref().is_some_and(|it| takes_text(it, event)) {
        PageUse::TextBox
    } else {
        PageUse::Nothing
    }
}

fn takes_text(element: &HtmlElement, key: &KeyboardEvent) -> bool {
    const NOT_TEXT: &str = "button checkbox color file image radio range reset submit";
    match element.local_name().as_str() {
        "input" => {
            let kind = element.get_attribute("type").unwrap_or_default();
            !NOT_TEXT.split(' ').any(|it| kind.eq_ignore_ascii_case(it))
        }
        "textarea" => true,
        // Letters choose among a list's options, but it has nothing to undo or paste.
        "select" => !(key.ctrl_key() || key.meta_key()) || key.get_modifier_state("AltGraph"),
        _ => element.is_content_editable(),
    }
}
