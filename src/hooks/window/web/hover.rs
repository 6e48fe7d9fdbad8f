use web_sys::{Element, Event};

use super::listen::{BUBBLE, OBSERVE, Pointer, listen, listen_shared};
use super::{DomTarget, tree};
use crate::hooks::window::dom;
use crate::prelude::*;

/// Whether a mouse or a pen is over an [element](DomTarget), or over one of its descendants.
///
/// A finger does not hover. With no target, and outside a browser, this is false.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this once the icon is rendered.
/// let icon = signal(None::<web_sys::Element>);
/// let show_tip = use_hover(icon);
/// assert!(!show_tip.get());
///
/// // The mouse moves onto the icon.
/// # return; // In a browser: icon.set(add_box(0, 0)); move_mouse(10.0, 10.0).await;
/// assert!(show_tip.get());
/// # });
/// ```
#[composable]
pub fn use_hover<Form>(target: impl DomTarget<Element, Form>) -> ReadSignal<bool> {
    let (target, hovered) = (target.follow(), signal(false));
    effect(move || {
        let element = target.get();
        hovered.set(element.as_ref().is_some_and(is_hovered_already));
        let Some(element) = element else { return };
        for (event, to) in [("pointerenter", true), ("pointerleave", false)] {
            listen(&element, event, BUBBLE, move |event| {
                if can_hover(&event) {
                    hovered.set(to);
                }
            });
        }
    })
    .feeds(hovered);
    // An element that is taken from under the pointer gets no `pointerleave`.
    effect(move || {
        if hovered.get()
            && let Some(element) = target.get()
            && let Some(window) = tree::window_of(&element)
        {
            listen_shared(&window, "pointerover", OBSERVE, move |event| {
                if can_hover(&event) && !tree::reaches(&event, &tree::path_of(&event), &element) {
                    hovered.set(false);
                }
            });
        }
    });
    hovered.readonly()
}

fn can_hover(event: &Event) -> bool {
    Pointer::of(event).kind().as_deref() != Some("touch")
}

/// On a touch screen, `:hover` sticks to what was last tapped.
fn is_hovered_already(element: &Element) -> bool {
    tree::matches(element, ":hover")
        && !dom::match_media("(any-hover: none) and (pointer: coarse)")
            .is_some_and(|it| it.matches())
}
