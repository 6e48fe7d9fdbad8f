//! Where an element is in its page, through shadow roots and frames.
//!
//! Nothing here asks `instanceof`, which is false for another frame's objects.

use std::iter::successors;

use wasm_bindgen::prelude::*;
use web_sys::{Element, Event, Node, Window};

use super::listen::Pointer;
use crate::hooks::window::dom;

#[wasm_bindgen]
extern "C" {
    /// A document or a shadow root, or else the top of a tree that is in no page.
    #[wasm_bindgen(extends = Node, extends = web_sys::EventTarget)]
    pub(super) type Root;
    #[wasm_bindgen(method, getter)]
    fn host(this: &Root) -> Element;
    #[wasm_bindgen(method, getter = activeElement)]
    fn active_element(this: &Root) -> Option<Element>;
    #[wasm_bindgen(method, getter = fullscreenElement)]
    pub(super) fn fullscreen_element(this: &Root) -> Option<Element>;
    #[wasm_bindgen(method, js_name = elementsFromPoint)]
    fn elements_at(this: &Root, x: f64, y: f64) -> Vec<JsValue>;

    /// A node, or a window.
    type Step;
    #[wasm_bindgen(method, getter = nodeType)]
    fn kind(this: &Step) -> JsValue;

    type Host;
    #[wasm_bindgen(method, getter = shadowRoot)]
    fn open_root(this: &Host) -> Option<Root>;
    #[wasm_bindgen(method, getter = assignedSlot)]
    fn slot(this: &Host) -> Option<Element>;
}

/// An element that was cloned from a template has no window yet, and is taken to be meant for ours.
pub(super) fn window_of(element: &Element) -> Option<Window> {
    let own = element.owner_document().and_then(|it| it.default_view());
    own.or_else(dom::window)
}

pub(super) fn root_of(node: &Node) -> Root {
    node.get_root_node().unchecked_into()
}

/// The shadow roots that hold `element`, the innermost first.
pub(super) fn shadow_roots(element: &Element) -> impl Iterator<Item = Root> {
    let around = |node: &Node| {
        let root = root_of(node);
        let is_fragment = root.node_type() == Node::DOCUMENT_FRAGMENT_NODE;
        (is_fragment && root.host().is_truthy()).then_some(root)
    };
    successors(around(element), move |root| around(&root.host()))
}

pub(super) fn matches(element: &Element, selector: &str) -> bool {
    element.matches(selector) == Ok(true)
}

/// The elements that an event passes, the innermost first.
pub(super) fn path_of(event: &Event) -> Vec<Element> {
    let path = event.composed_path();
    let is_element = |step: &JsValue| step.unchecked_ref::<Step>().kind() == Node::ELEMENT_NODE;
    let elements = path.iter().filter(is_element);
    elements.map(JsCast::unchecked_into).collect()
}

/// The path that an event at the focused element would take.
pub(super) fn path_of_focus(window: &Window) -> Vec<Element> {
    let outermost = window.document().and_then(|it| it.active_element());
    let within = |host: &Element| host.unchecked_ref::<Host>().open_root()?.active_element();
    let parent = |element: &Element| {
        let slot = element.unchecked_ref::<Host>().slot();
        slot.or_else(|| element.parent_element())
            .or_else(|| Some(shadow_roots(element).next()?.host()))
    };
    successors(successors(outermost, within).last(), parent).collect()
}

/// Whether a pointer's event, as a window hears it, is on its way to `element` or a descendant.
pub(super) fn reaches(event: &Event, path: &[Element], element: &Element) -> bool {
    if path.contains(element) {
        return true;
    }
    // A closed shadow root is left out of the path, so there the page is asked.
    let hides =
        |root: Root| path.contains(&root.host()) && !event.composed_path().includes(&root, 0);
    if !shadow_roots(element).any(hides) {
        return false;
    }
    let (pointer, root) = (Pointer::of(event), root_of(element));
    match pointer.position() {
        Some((x, y)) if event.type_() != "click" || pointer.was_pressed() => {
            let hits = root.elements_at(x, y).into_iter();
            let mut hits = hits.map(JsCast::unchecked_into::<Node>);
            let top = hits.find(|hit| *root_of(hit) == *root);
            element.contains(top.as_ref())
        }
        _ => matches(element, ":focus-within"),
    }
}
