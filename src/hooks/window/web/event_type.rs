use std::any::type_name;
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use wasm_bindgen::prelude::*;
use web_sys::{Event, FocusEvent, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

/// The name of a DOM event, with the `web_sys` type `E` that its handler takes.
///
/// The common events are constants here. Any other is a string, or a constant of your own.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let (key, saved) = (signal(String::new()), signal(false));
/// use_event_listener(web_sys::window, EventType::KEY_DOWN, move |event| key.set(event.key()));
/// use_event_listener(web_sys::window, "saved", move |_: web_sys::Event| saved.set(true));
///
/// // The user presses Enter, and a script dispatches `saved`.
/// # return; // In a browser: press("Enter").await; eval("dispatchEvent(new Event('saved'))").await;
/// assert_eq!(key.get(), "Enter");
/// assert!(saved.get());
/// # });
/// ```
pub struct EventType<E> {
    pub(super) name: Cow<'static, str>,
    event: PhantomData<fn() -> E>,
}

impl<E> EventType<E> {
    /// Names an event whose handler takes an `E`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// const AUX_CLICK: EventType<web_sys::MouseEvent> = EventType::new("auxclick");
    ///
    /// # App::new().run(|| {
    /// let button = signal(None);
    /// use_event_listener(web_sys::window, AUX_CLICK, move |event| button.set(Some(event.button())));
    ///
    /// // The user clicks the middle button.
    /// # return; // In a browser: click_with("middle", 10, 10).await;
    /// assert_eq!(button.get(), Some(1));
    /// # });
    /// ```
    #[must_use]
    pub const fn new(name: &'static str) -> Self {
        Self {
            name: Cow::Borrowed(name),
            event: PhantomData,
        }
    }
}

macro_rules! common_events {
    ($($event:ident { $($constant:ident $name:literal),* $(,)? })*) => {$(
        impl EventType<$event> {$(
            #[doc = concat!("The event `", $name, "`.")]
            pub const $constant: Self = Self::new($name);
        )*}
    )*};
}

common_events! {
    // A checkbox's `input` is a plain event, though a text field's is an `InputEvent`.
    Event { CHANGE "change", INPUT "input", RESIZE "resize", SCROLL "scroll", SUBMIT "submit" }
    FocusEvent { BLUR "blur", FOCUS "focus", FOCUS_IN "focusin", FOCUS_OUT "focusout" }
    KeyboardEvent { KEY_DOWN "keydown", KEY_UP "keyup" }
    MouseEvent {
        CLICK "click", CONTEXT_MENU "contextmenu", DBL_CLICK "dblclick", MOUSE_DOWN "mousedown",
        MOUSE_ENTER "mouseenter", MOUSE_LEAVE "mouseleave", MOUSE_MOVE "mousemove",
        MOUSE_UP "mouseup",
    }
    PointerEvent {
        POINTER_CANCEL "pointercancel", POINTER_DOWN "pointerdown", POINTER_ENTER "pointerenter",
        POINTER_LEAVE "pointerleave", POINTER_MOVE "pointermove", POINTER_UP "pointerup",
    }
    WheelEvent { WHEEL "wheel" }
}

impl<E> From<&str> for EventType<E> {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl<E> From<String> for EventType<E> {
    fn from(name: String) -> Self {
        Self {
            name: Cow::Owned(name),
            event: PhantomData,
        }
    }
}

impl<E> Clone for EventType<E> {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            event: PhantomData,
        }
    }
}

impl<E> fmt::Debug for EventType<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("EventType").field(&self.name).finish()
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console)]
    fn warn(message: &str);
}

/// Any script may dispatch any event under any name, so the name alone proves nothing.
pub(super) fn downcast<E: JsCast>(event: Event) -> Option<E> {
    // Another frame's event is an instance of that frame's classes only, so it cannot be checked.
    if event.has_type::<E>() || !event.has_type::<Event>() {
        return Some(event.unchecked_into());
    }
    let wanted = type_name::<E>().rsplit("::").next().unwrap_or_default();
    warn(&format!(
        "`use_event_listener` skipped a `{}` event, which is not the `{wanted}` that its handler takes",
        event.type_()
    ));
    None
}
