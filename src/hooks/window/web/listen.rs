//! Listeners that last as long as the current scope, and are batched and untracked.

use wasm_bindgen::prelude::*;
use web_sys::js_sys::WeakMap;
use web_sys::{Element, Event, EventTarget};

use crate::hooks::window::dom::{Listener, Mode, SharedListener};
use crate::prelude::*;

/// Hears an event before any element can stop it, and never holds up a scroll.
pub(super) const OBSERVE: Mode = Mode {
    capture: true,
    passive: true,
};

/// Hears an event before the target's children, and may prevent its default.
pub(super) const INTERCEPT: Mode = Mode {
    capture: true,
    passive: false,
};

/// Hears an event after the target's children, unless they stop it.
pub(super) const BUBBLE: Mode = Mode {
    capture: false,
    passive: false,
};

/// For an element.
pub(super) fn listen(target: &EventTarget, event: &str, mode: Mode, f: impl Fn(Event) + 'static) {
    let listener = Listener::new(target, event, mode, while_mounted(f));
    on_cleanup(move || drop(listener));
}

/// For a window, a document or a shadow root.
pub(super) fn listen_shared(
    target: &EventTarget,
    event: &str,
    mode: Mode,
    f: impl Fn(Event) + 'static,
) {
    let listener = SharedListener::new(target, event, mode, while_mounted(f));
    on_cleanup(move || drop(listener));
}

/// An earlier cleanup can cause an event, as removing a focused element does.
fn while_mounted(f: impl Fn(Event)) -> impl Fn(Event) {
    let scope = Scope::current();
    move |event| {
        if !scope.is_disposed() {
            batch(|| untrack(|| f(event)));
        }
    }
}

/// Whether `element` is the first to claim a bubbling event, and so the innermost that wants it.
///
/// Stopping the event would hide it from the page's own listeners too.
pub(super) fn claim(event: &Event, element: &Element) -> bool {
    thread_local!(static CLAIMS: WeakMap = WeakMap::new());
    CLAIMS.with(|claims| {
        if !claims.has(event) {
            claims.set(event, element);
        }
        claims.get(event).unchecked_into::<Element>() == *element
    })
}

// web-sys rounds a position to integers, and a script's event may lack any of these.
#[wasm_bindgen]
extern "C" {
    pub(super) type Pointer;

    #[wasm_bindgen(method, getter = clientX)]
    fn x(this: &Pointer) -> Option<f64>;
    #[wasm_bindgen(method, getter = clientY)]
    fn y(this: &Pointer) -> Option<f64>;
    #[wasm_bindgen(method, getter = pointerId)]
    pub(super) fn id(this: &Pointer) -> Option<i32>;
    #[wasm_bindgen(method, getter = pointerType)]
    pub(super) fn kind(this: &Pointer) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    pub(super) fn button(this: &Pointer) -> Option<i32>;
    #[wasm_bindgen(method, getter)]
    pub(super) fn buttons(this: &Pointer) -> Option<u32>;
    #[wasm_bindgen(method, getter)]
    fn detail(this: &Pointer) -> JsValue;
}

impl Pointer {
    pub(super) fn of(event: &Event) -> &Self {
        event.unchecked_ref()
    }

    pub(super) fn position(&self) -> Option<(f64, f64)> {
        self.x().zip(self.y())
    }

    /// For a click: whether a pointer made it, and not a key or a script.
    pub(super) fn was_pressed(&self) -> bool {
        self.detail().is_truthy()
    }
}
