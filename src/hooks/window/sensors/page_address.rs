//! The query in a page's address, and its history.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use web_sys::{Event, EventTarget};

use super::Sensor;
use crate::hooks::window::dom::{self, Mode, SharedListener};

#[wasm_bindgen]
extern "C" {
    type Window;
    type EntryChange;

    #[wasm_bindgen(method, getter)]
    fn navigation(this: &Window) -> JsValue;

    #[wasm_bindgen(method, getter, js_name = navigationType)]
    fn kind(this: &EntryChange) -> Option<String>;
}

thread_local! {
    static LAST_MOVE: RefCell<Option<Event>> = const { RefCell::new(None) };
}

/// Whether the page is answering Back or Forward: in a listener, or in a microtask that one queued.
fn is_moving() -> bool {
    LAST_MOVE.with_borrow(|last| last.iter().any(|it| it.event_phase() != Event::NONE))
}

/// Calls `moved` at Back and Forward, and `changed` at a script's change, if the browser tells of it.
pub(in crate::hooks::window) fn address(
    moved: impl Fn() + 'static,
    changed: impl Fn() + 'static,
) -> Option<Sensor> {
    let window = dom::window()?;
    let mode = Mode::default();
    let popped = move |event: Event| {
        LAST_MOVE.set(Some(event));
        moved();
    };
    let mut sensor = vec![SharedListener::new(&window, "popstate", mode, popped)];
    let navigation = window.unchecked_ref::<Window>().navigation();
    if let Some(navigation) = navigation.dyn_ref::<EventTarget>() {
        let heard = move |event: Event| {
            if event.unchecked_ref::<EntryChange>().kind().as_deref() != Some("traverse") {
                changed();
            }
        };
        sensor.push(SharedListener::new(
            navigation,
            "currententrychange",
            mode,
            heard,
        ));
    }
    Some(sensor)
}

pub(in crate::hooks::window) fn query() -> Option<String> {
    let search = dom::window()?.location().search().ok()?;
    Some(search.strip_prefix('?').unwrap_or_default().to_owned())
}

/// Whether the browser took it.
pub(in crate::hooks::window) fn set_query(query: &str, adds_entry: bool) -> bool {
    let set = |window: web_sys::Window| {
        // A whole address, since a relative one would follow the page's `<base>`.
        let old = window.location().href()?;
        let (rest, hash) = old.split_at(old.find('#').unwrap_or(old.len()));
        let path = rest.split_once('?').map_or(rest, |(path, _)| path);
        let mark = if query.is_empty() { "" } else { "?" };
        let new = format!("{path}{mark}{query}{hash}");

        // The state is a router's, if anyone's.
        let history = window.history()?;
        // An entry for a correction of an old one would send Back to the same place for ever.
        if adds_entry && !is_moving() {
            history.push_state_with_url(&history.state()?, "", Some(&new))
        } else {
            history.replace_state_with_url(&history.state()?, "", Some(&new))
        }
    };
    dom::window().is_some_and(|window| set(window).is_ok())
}
