//! The catalog in a web page, under Leptos.

mod overlays;
mod page;

use composables_leptos::provide_composables;
use leptos::prelude::*;
use leptos::web_sys::Element;
use wasm_bindgen::prelude::*;

pub use page::Page;

/// Runs the catalog in `parent` for as long as the page lasts.
#[wasm_bindgen]
pub fn start(parent: &Element) {
    let app = || {
        provide_composables();
        Page()
    };
    mount_to(parent.clone().unchecked_into(), app).forget();
}
