//! The catalog in a web page, under Dioxus.

mod overlays;
mod page;

use dioxus_web::{Config, launch::launch_cfg};
use wasm_bindgen::prelude::*;

pub use page::Page;

/// Runs the catalog in `parent` for as long as the page lasts.
#[wasm_bindgen]
pub fn start(parent: &web_sys::Element) {
    launch_cfg(Page, Config::new().rootelement(parent.clone()));
}
