//! Notices that an element has moved, without polling.
//!
//! No event says so. But an `IntersectionObserver` whose view is cut down to where the element is
//! reports when the element leaves that place.

use wasm_bindgen::prelude::*;
use web_sys::js_sys::Array;
use web_sys::{Element, IntersectionObserverInit};

use super::intersection_observer::observe;

/// Less than one pixel's share of any element that fits a screen.
const STEP: f64 = 1e-4;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Place {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Place {
    pub(super) fn of(element: &Element) -> Self {
        let rect = element.get_bounding_client_rect();
        Self {
            x: rect.x(),
            y: rect.y(),
            width: rect.width(),
            height: rect.height(),
        }
    }

    /// Calls `f` at the next frame, and then when `element` may have moved, until the current scope
    /// ends. `share` is how much of it no ancestor clips, and `f` may be given a newer figure.
    pub(super) fn watch(
        self,
        element: &Element,
        share: f64,
        f: impl Fn(Option<f64>) + Copy + 'static,
    ) {
        let Some(document) = element.owner_document() else {
            return;
        };
        let Some(view) = document
            .scrolling_element()
            .or_else(|| document.document_element())
        else {
            return;
        };
        let right = f64::from(view.client_width()) - self.x - self.width;
        let bottom = f64::from(view.client_height()) - self.y - self.height;
        let margins =
            [self.y, right, bottom, self.x].map(|gap| format!("{}px", -gap.floor() as i32));
        let steps = [share - STEP, share + STEP].map(|step| JsValue::from(step.clamp(0.0, 1.0)));

        let options = IntersectionObserverInit::new();
        options.set_root(Some(document.unchecked_ref()));
        options.set_root_margin(&margins.join(" "));
        options.set_threshold(&Array::from_iter(steps));
        observe(element, &options, move |share| f(share.or(Some(0.0))));

        // What was clipped comes into sight elsewhere. If this view set `share` too, the two could
        // disagree, and restart each other for ever.
        if share < 1.0 {
            options.set_root_margin("1000%");
            observe(element, &options, move |_| f(None));
        }
    }
}
