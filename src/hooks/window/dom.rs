//! The way into a page. Calling JavaScript anywhere else panics, so every call starts from here.

use wasm_bindgen::prelude::*;
use web_sys::{AddEventListenerOptions, Event, EventTarget, MediaQueryList, Window};

pub(super) const HAS_JAVASCRIPT: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

/// `None` natively, and in a worker.
pub(super) fn window() -> Option<Window> {
    HAS_JAVASCRIPT.then(web_sys::window)?
}

pub(super) fn match_media(query: &str) -> Option<MediaQueryList> {
    window()?.match_media(query).ok()?
}

/// When a listener is called, and what it promises.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub capture: bool,
    pub passive: bool,
}

/// Listens until it is dropped, which its own callback may do.
pub(super) struct Listener {
    target: EventTarget,
    event: String,
    capture: bool,
    callback: Closure<dyn Fn(Event)>,
}

impl Listener {
    pub(super) fn new(
        target: &EventTarget,
        event: &str,
        mode: Mode,
        callback: impl Fn(Event) + 'static,
    ) -> Self {
        let callback = Closure::<dyn Fn(Event)>::new(callback);
        let options = AddEventListenerOptions::new();
        options.set_capture(mode.capture);
        options.set_passive(mode.passive);
        target
            .add_event_listener_with_callback_and_add_event_listener_options(
                event,
                callback.as_ref().unchecked_ref(),
                &options,
            )
            .unwrap_or_else(|error| panic!("cannot listen for `{event}`: {error:?}"));
        Self {
            target: target.clone(),
            event: event.to_owned(),
            capture: mode.capture,
            callback,
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // This throws only for a frame that has since left the origin, and its listeners with it.
        _ = self.target.remove_event_listener_with_callback_and_bool(
            &self.event,
            self.callback.as_ref().unchecked_ref(),
            self.capture,
        );
    }
}
