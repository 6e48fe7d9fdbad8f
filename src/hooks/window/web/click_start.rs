//! Tells where a click really began, which its own target does not say.

use std::cell::{Cell, RefCell};

use wasm_bindgen::prelude::*;
use web_sys::{Element, Event};

use super::listen::Pointer;
use super::tree;
use crate::hooks::window::dom;

#[wasm_bindgen]
extern "C" {
    type Label;
    #[wasm_bindgen(method, getter)]
    fn control(this: &Label) -> Option<Element>;

    type Boxed;
    #[wasm_bindgen(method, js_name = getClientRects)]
    fn boxes(this: &Boxed) -> Boxes;

    type Boxes;
    #[wasm_bindgen(method, getter)]
    fn length(this: &Boxes) -> u32;
}

/// What has led up to the next click, for one element.
pub(super) struct ClickStart {
    element: Element,
    press: Cell<Option<Press>>,
    last_click: RefCell<Option<Event>>,
    /// The control to which a label is about to pass the last click on.
    labelled: Cell<Option<Element>>,
}

#[derive(Clone, Copy)]
struct Press {
    outside: bool,
    shown: bool,
}

impl ClickStart {
    pub(super) fn new(element: Element) -> Self {
        let start = Self {
            element,
            press: Cell::new(None),
            last_click: RefCell::new(None),
            labelled: Cell::new(None),
        };
        // The click that is opening a menu has passed the window already.
        let under_way = dom::window().and_then(|window| window.event().dyn_into::<Event>().ok());
        if let Some(event) = under_way
            && event.type_() == "click"
        {
            start.is_echo(&event);
        }
        start
    }

    pub(super) fn press(&self, outside: bool) {
        let shown = self.is_shown();
        self.press.set(Some(Press { outside, shown }));
    }

    pub(super) fn release(&self, outside: bool) {
        self.press.set(self.press.get().map(|press| Press {
            outside: press.outside && outside,
            ..press
        }));
    }

    /// Whether all that led up to `click` happened outside the element, and after it appeared.
    pub(super) fn was_outside(&self, click: &Event) -> bool {
        if self.is_echo(click) {
            return false;
        }
        let pressed = Pointer::of(click).was_pressed();
        match self.press.take() {
            // A key's click has nothing to do with a press that came to none.
            _ if click.is_trusted() && !pressed => true,
            Some(Press { outside, shown }) => outside && (shown || !self.is_shown()),
            None => !click.is_trusted(),
        }
    }

    /// Whether the last click caused this one, by a handler or a label. If not, this is the last.
    fn is_echo(&self, click: &Event) -> bool {
        let path = tree::path_of(click);
        if let Some(last) = &*self.last_click.borrow() {
            if last != click && last.event_phase() != Event::NONE {
                return true;
            }
            let labelled = self.labelled.take().filter(|_| !last.default_prevented());
            if labelled.is_some_and(|control| path.first() == Some(&control)) {
                return true;
            }
        }
        let label = path.iter().find(|it| it.local_name() == "label");
        let control = label.and_then(|label| label.unchecked_ref::<Label>().control());
        self.labelled.set(control.filter(|it| !path.contains(it)));
        self.last_click.replace(Some(click.clone()));
        false
    }

    fn is_shown(&self) -> bool {
        self.element.unchecked_ref::<Boxed>().boxes().length() > 0
    }
}
