use std::rc::Rc;

use web_sys::Element;

use super::fullscreen_switch::Switch;
use super::listen::{OBSERVE, listen_shared};
use super::{DomTarget, FullscreenError, tree};
use crate::hooks::window::dom;
use crate::prelude::*;

/// Shows an [element](DomTarget) on the whole screen.
///
/// A browser agrees only just after a click or a key press, and answers a moment later. What this
/// hook has entered, it exits when its scope ends or its target changes. Outside a browser, `enter`
/// gives the error [`FullscreenError::Unsupported`].
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this once the video is rendered.
/// let video = signal(None::<web_sys::Element>);
/// let screen = use_fullscreen(video);
/// use_event_listener(video, EventType::CLICK, move |_| screen.toggle());
/// assert!(!screen.is_fullscreen.get());
///
/// // The user clicks the video.
/// # return; // In a browser: video.set(add_box(0, 0)); click(10, 10).await; until(|| screen.is_fullscreen.get()).await;
/// assert!(screen.is_fullscreen.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_fullscreen<Form>(target: impl DomTarget<Element, Form>) -> Fullscreen {
    let (target, error) = (target.follow(), signal(None));
    let switch = signal(None::<Rc<Switch>>);
    let changed = move || switch.update(|_| ());
    effect(move || {
        error.set(None);
        let Some(element) = target.get() else {
            return switch.update(|switch| *switch = None);
        };
        let (window, asked) = (tree::window_of(&element), element.clone());
        let new = Switch::new(element, move |outcome| {
            if untrack(|| target.try_get()).flatten().as_ref() == Some(&asked) {
                batch(|| {
                    error.set(outcome);
                    changed();
                });
            }
        });
        switch.update(|switch| *switch = Some(new.clone()));
        if let Some(window) = window {
            let new = new.clone();
            listen_shared(&window, "fullscreenchange", OBSERVE, move |_| {
                new.sync();
                changed();
            });
        }
        on_cleanup(move || new.release());
    })
    .feeds(switch)
    .feeds(error);
    let turn = move |on| {
        error.set(None);
        match switch.get() {
            Some(switch) => switch.turn(on),
            None if !on => {}
            None if dom::window().is_some() => error.set(Some(FullscreenError::NoTarget)),
            None => error.set(Some(FullscreenError::Unsupported)),
        }
    };
    expose! {
        //! Whether an element fills the screen, and the way in and out. Made by [`use_fullscreen`].

        /// Whether this element is the one that fills the screen, whoever put it there.
        is_fullscreen: bool = computed(move || switch.get().is_some_and(|it| it.is_on())),
        /// Why the last call failed.
        error: Option<FullscreenError>,
        /// Asks for fullscreen.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let screen = use_fullscreen(None::<web_sys::Element>);
        /// screen.enter();
        /// assert!(screen.error.get().is_some());
        /// # });
        /// ```
        fn enter() = move || turn(true),
        /// Takes this element out of fullscreen, and leaves any other in it.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// # let video = signal(None::<web_sys::Element>);
        /// let screen = use_fullscreen(video);
        /// use_event_listener(video, "ended", move |_: web_sys::Event| screen.exit());
        ///
        /// // The video plays to its end in fullscreen.
        /// # return; // In a browser: video.set(add_box(0, 0)); click(10, 10).await; screen.enter(); until(|| screen.is_fullscreen.get()).await;
        /// # return; // In a browser: fire(video, "ended"); until(|| !screen.is_fullscreen.get()).await;
        /// assert!(!screen.is_fullscreen.get());
        /// # });
        /// ```
        fn exit() = move || turn(false),
        /// Enters or exits. [`use_fullscreen`] has an example.
        fn toggle() = move || turn(!switch.get().is_some_and(|it| it.will_be_on())),
    }
}
