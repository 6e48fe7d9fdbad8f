//! The page's DOM recipe, in a browser.

#![cfg(target_family = "wasm")]

#[path = "../examples/dom/page.rs"]
mod page;

use std::time::Duration;

use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::wasm_bindgen::JsCast;
use web_sys::{Event, HtmlInputElement};

#[wasm_bindgen_test]
async fn what_is_typed_is_echoed_as_text_after_start_has_returned() {
    let document = web_sys::window().unwrap().document().unwrap();
    let element = |name| document.create_element(name).unwrap();
    let input: HtmlInputElement = element("input").unchecked_into();
    let output = element("output");
    input.set_value("left over");
    page::start(input.clone(), output.clone());
    assert_eq!(input.value(), "");

    input.set_value("<b>milk</b>");
    input.dispatch_event(&Event::new("input").unwrap()).unwrap();
    assert_eq!(output.text_content().unwrap(), "");

    let (clock, seen) = (App::new(), output.clone());
    let echo = async move {
        for _ in 0..600 {
            if seen.has_child_nodes() {
                break;
            }
            sleep(Duration::from_millis(50)).await;
        }
    };
    clock.run(|| spawn(echo)).await.unwrap();
    assert_eq!(output.text_content().unwrap(), "<b>milk</b>");
}
