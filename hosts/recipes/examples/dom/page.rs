//! A text box in a web page.

use composables::{hooks::*, prelude::*};
use std::time::Duration;
use web_sys::{Element, HtmlInputElement};

#[composable]
fn use_text_box(input: HtmlInputElement, text: Signal<String>) {
    let typed = input.clone();
    use_event_listener(&input, EventType::INPUT, move |_| text.set(typed.value()));
    effect(move || {
        if input.value() != text.get() {
            input.set_value(&text.get());
        }
    });
}

// Export this with `#[wasm_bindgen]`, and call it from the page.
pub fn start(input: HtmlInputElement, output: Element) {
    let app = App::new();
    app.mount(|| {
        let text = signal(String::new());
        let echo = use_debounce(text, Duration::from_secs(1));
        use_text_box(input, text);
        effect(move || output.set_text_content(Some(&echo.get())));
    });
    std::mem::forget(app);
}
