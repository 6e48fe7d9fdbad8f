use web_sys::Element;

use super::listen::{BUBBLE, OBSERVE, listen_shared};
use super::move_watch::Place;
use super::resize_watch::on_resize;
use super::{DomTarget, tree};
use crate::prelude::*;

/// Where an [element](DomTarget) is drawn, in CSS pixels from the viewport's top left corner.
///
/// That is its `getBoundingClientRect`, so a transform counts. It is known at once, and follows the
/// element when it is resized, when anything around it scrolls, and when the layout moves it. With
/// no target, for a hidden one, and outside a browser, all is zero.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let button = signal(None::<web_sys::Element>);
/// let ElementBounds { y, height, .. } = use_element_bounds(button);
/// let tip_top = computed(move || y.get() + height.get());
/// assert_eq!(tip_top.get(), 0.0);
///
/// // The button is rendered 300 pixels down, 100 high, and the page is scrolled by 50.
/// # return; // In a browser: button.set(add_box(0, 300)); scroll_to(50).await;
/// assert_eq!(tip_top.get(), 350.0);
/// # });
/// ```
#[composable(eq)]
pub fn use_element_bounds<Form>(target: impl DomTarget<Element, Form>) -> ElementBounds {
    let (target, place, share) = (target.follow(), signal(Place::default()), signal(1.0));
    let refresh = move || place.set(target.get().as_ref().map(Place::of).unwrap_or_default());
    effect(move || {
        refresh();
        let Some(element) = target.get() else { return };
        on_resize(&element, move |_| refresh());
        if let Some(window) = tree::window_of(&element) {
            for event in ["scroll", "transitionend", "animationend"] {
                listen_shared(&window, event, OBSERVE, move |_| refresh());
            }
            listen_shared(&window, "resize", BUBBLE, move |_| refresh());
        }
    })
    .feeds(place);
    effect(move || {
        let Some(element) = target.get() else { return };
        place.get().watch(&element, share.get(), move |now| {
            batch(|| {
                refresh();
                if let Some(now) = now {
                    share.set(now);
                }
            });
        });
        // A scroll does not leave its shadow root. An element that is put into one has moved.
        for root in tree::shadow_roots(&element) {
            listen_shared(&root, "scroll", OBSERVE, move |_| refresh());
        }
    });
    expose! {
        //! Where an element is drawn. Made by [`use_element_bounds`].

        /// The distance of its left edge from the viewport's.
        x: f64 = computed(move || place.get().x),
        /// The distance of its top edge from the viewport's.
        y: f64 = computed(move || place.get().y),
        /// Its width, with padding and border.
        width: f64 = computed(move || place.get().width),
        /// Its height, with padding and border.
        height: f64 = computed(move || place.get().height),
        /// Measures now, and not at the next frame. A browser has no way to report three changes,
        /// which otherwise show at the next scroll or resize: a move of less than a pixel, a move
        /// while a container hides the element, and a transform that shrinks it with no transition.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// # let card = signal(None::<web_sys::Element>);
        /// let bounds = use_element_bounds(card);
        /// # return; // In a browser: card.set(add_box(0, 0));
        /// card.get().unwrap().set_attribute("style", "position: fixed; left: 70px").unwrap();
        /// bounds.refresh();
        /// assert_eq!(bounds.x.get(), 70.0);
        /// # });
        /// ```
        fn refresh(),
    }
}
