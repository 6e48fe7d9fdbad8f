use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::EventTarget;

use super::event_type::downcast;
use super::{DomTarget, EventType};
use crate::hooks::window::dom::{Listener, Mode};
use crate::prelude::*;

/// Calls `handler` for each [`event`](EventType) on [`target`](DomTarget), and follows a live target.
///
/// The handler runs as an action does: batched, untracked, and in this hook's scope. An event that
/// is not of the handler's type is skipped, with a warning in the console. Outside a browser there
/// are no events.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let open = signal(true);
/// use_event_listener(web_sys::window, EventType::KEY_DOWN, move |event| {
///     if event.key() == "Escape" {
///         open.set(false);
///     }
/// });
///
/// // Set this once the button is rendered.
/// let button = signal(None::<web_sys::Element>);
/// use_event_listener(button, EventType::CLICK, move |_| open.set(true));
///
/// // The user presses Escape, and then clicks the button.
/// # return; // In a browser: press("Escape").await;
/// assert!(!open.get());
/// # return; // In a browser: button.set(add_box(0, 0)); click(10, 10).await;
/// assert!(open.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_event_listener<E: JsCast + 'static, Form>(
    target: impl DomTarget<EventTarget, Form>,
    event: impl Into<EventType<E>>,
    handler: impl Fn(E) + 'static,
    /// Whether to hear an event on its way down to a descendant, and not as it bubbles up.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// // Hears a click even if its target stops it from bubbling.
    /// let open = signal(true);
    /// let close = move |_| open.set(false);
    /// let options = EventListenerOptions::new().capture(true);
    /// use_event_listener_with(web_sys::window, EventType::CLICK, close, options);
    /// # return; // In a browser: add_box(0, 0).unwrap().set_attribute("onclick", "event.stopPropagation()").unwrap(); click(10, 10).await;
    /// assert!(!open.get());
    /// # });
    /// ```
    #[default(false)]
    capture: bool,
    /// Promises that the handler does not call `prevent_default`, so scrolling need not wait for it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let moved = signal(0.0);
    /// let note = move |event: web_sys::WheelEvent| moved.set(event.delta_y());
    /// let options = EventListenerOptions::new().passive(true);
    /// use_event_listener_with(web_sys::window, EventType::WHEEL, note, options);
    ///
    /// // The user turns the wheel.
    /// # return; // In a browser: wheel(120).await; until(|| moved.get() != 0.0).await;
    /// assert_eq!(moved.get(), 120.0);
    /// # });
    /// ```
    #[default(false)]
    passive: bool,
    /// Whether to stop at the first event.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let playing = signal(false);
    /// let play = move |_| playing.set(true);
    /// let options = EventListenerOptions::new().once(true);
    /// let any_key = use_event_listener_with(web_sys::window, EventType::KEY_DOWN, play, options);
    /// assert!(any_key.active.get());
    ///
    /// // The user presses a key.
    /// # return; // In a browser: press("a").await;
    /// assert!(playing.get() && !any_key.active.get());
    /// # });
    /// ```
    #[default(false)]
    once: bool,
) -> EventListener {
    let (target, event, scope) = (target.follow(), event.into(), Scope::current());
    let active = signal(true);
    // A cleanup can cause an event, as removing a focused element does, while the listener is on.
    let deliver = Rc::new(move |event| {
        if !scope.is_disposed()
            && active.peek()
            && let Some(event) = downcast(event)
        {
            batch(|| {
                active.set(!once);
                scope.run(|| untrack(|| handler(event)));
            });
        }
    });
    effect(move || {
        if let Some(target) = active.get().then(|| target.get()).flatten() {
            let (deliver, mode) = (deliver.clone(), Mode { capture, passive });
            stored(Listener::new(&target, &event.name, mode, move |event| {
                deliver(event)
            }));
        }
    })
    .feeds(active);
    expose! {
        //! A listener for DOM events, to pause and resume. Made by [`use_event_listener`].

        /// Whether events are wanted, even if there is no target yet.
        active: bool,
        /// Removes the listener.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let keys = use_event_listener(web_sys::window, EventType::KEY_UP, |_| ());
        /// keys.pause();
        /// assert!(!keys.active.get());
        /// # });
        /// ```
        fn pause() = move || active.set(false),
        /// Puts the listener back.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let keys = use_event_listener(web_sys::window, EventType::KEY_UP, |_| ());
        /// keys.pause();
        /// keys.resume();
        /// assert!(keys.active.get());
        /// # });
        /// ```
        fn resume() = move || {
            active.set(true);
            // This read runs the effect, in time for an event that the same batch causes.
            active.peek();
        },
    }
}
