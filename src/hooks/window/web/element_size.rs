use wasm_bindgen::prelude::*;
use web_sys::{Element, ResizeObserverEntry, ResizeObserverSize};

use super::resize_watch::on_resize;
use super::{DomTarget, tree};
use crate::prelude::*;

/// The size of an [element](DomTarget) in CSS pixels, with its padding and border.
///
/// It is known at once, and follows the element before each frame is drawn. A transform does not
/// change it. With no target, for a hidden one, and outside a browser, it is zero.
///
/// Browsers report no change to a run of text, so give a `<span>` `display: inline-block`.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let gallery = signal(None::<web_sys::Element>);
/// let size = use_element_size(gallery);
/// let columns = computed(move || (size.width.get() / 40.0) as usize);
/// assert_eq!(columns.get(), 0);
///
/// // The gallery is rendered, 200 pixels wide.
/// # return; // In a browser: gallery.set(add_box(0, 0));
/// assert_eq!(columns.get(), 5);
/// # });
/// ```
#[composable(eq)]
pub fn use_element_size<Form>(target: impl DomTarget<Element, Form>) -> ElementSize {
    let (target, reported) = (target.follow(), signal(None));
    effect(move || {
        reported.set(None);
        if let Some(element) = target.get() {
            on_resize(&element, move |entry| reported.set(Some(read(&entry))));
        }
    })
    .feeds(reported);
    // Measuring forces a layout, so it waits for a reader who cannot wait for the first report.
    let size = computed(move || {
        let size = reported
            .get()
            .or_else(|| target.get().as_ref().map(measure));
        size.unwrap_or_default()
    });
    expose! {
        //! The size of an element. Made by [`use_element_size`].

        /// The width of its border box.
        width: f64 = computed(move || size.get().0),
        /// The height of its border box.
        height: f64 = computed(move || size.get().1),
    }
}

fn read(entry: &ResizeObserverEntry) -> (f64, f64) {
    let element = entry.target();
    let size: ResizeObserverSize = entry.border_box_size().get(0).unchecked_into();
    match (size.inline_size(), size.block_size()) {
        // This is also what an observer says of any inline element.
        (0.0, 0.0) => measure(&element),
        (along, across) if is_vertical(&element) => (across, along),
        size => size,
    }
}

fn is_vertical(element: &Element) -> bool {
    let style = tree::window_of(element).and_then(|it| it.get_computed_style(element).ok()?);
    let mode = style.and_then(|style| style.get_property_value("writing-mode").ok());
    mode.is_some_and(|mode| mode.starts_with("vertical") || mode.starts_with("sideways"))
}

#[wasm_bindgen]
extern "C" {
    /// An SVG element has neither of these.
    type LaidOut;
    #[wasm_bindgen(method, getter = offsetWidth)]
    fn width(this: &LaidOut) -> Option<f64>;
    #[wasm_bindgen(method, getter = offsetHeight)]
    fn height(this: &LaidOut) -> Option<f64>;
}

/// The drawn size has fractions, but is transformed. The laid-out size is neither.
fn measure(element: &Element) -> (f64, f64) {
    let pick = |drawn: f64, whole: Option<f64>| {
        whole
            .filter(|whole| (whole - drawn).abs() >= 1.0)
            .unwrap_or(drawn)
    };
    let (drawn, laid_out) = (
        element.get_bounding_client_rect(),
        element.unchecked_ref::<LaidOut>(),
    );
    (
        pick(drawn.width(), laid_out.width()),
        pick(drawn.height(), laid_out.height()),
    )
}
