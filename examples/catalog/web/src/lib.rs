//! The catalog in a web page, on the DOM with no framework.

mod dom;
mod overlays;
mod page;

use composables::App;
use wasm_bindgen::prelude::*;
use web_sys::Element;

pub use page::use_page;

/// Runs the catalog in `parent` for as long as the page lasts.
#[wasm_bindgen]
pub fn start(parent: &Element) {
    let app = App::new();
    app.mount(|| use_page(parent));
    // Dropping the app would unmount it.
    std::mem::forget(app);
}
