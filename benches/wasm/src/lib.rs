//! What the programs under `bin/` need of their page.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Stands for drawing.
    #[wasm_bindgen(js_namespace = console, js_name = log)]
    pub fn show(number: i32);

    #[wasm_bindgen(js_name = addEventListener)]
    fn listen(event: &str, listener: JsValue);
}

/// Calls `listener` at each click, for as long as the page lasts.
pub fn on_click(listener: impl Fn() + 'static) {
    listen("click", Closure::<dyn Fn()>::new(listener).into_js_value());
}
