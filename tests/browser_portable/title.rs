use composables::hooks::{HostWindow, use_title};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::eval;
use crate::stage::{self, text};

#[wasm_bindgen_test]
async fn the_page_gets_its_own_title_back_whatever_the_order() {
    let app = stage::open("").await;
    for own in ["Own", "Changed since"] {
        eval(&format!("document.title = '{own}'")).await;
        let [outer, inner] = ["outer", "inner"].map(|it| app.mount(|| use_title(it)));
        assert_eq!(outer.error.get(), None);
        outer.unmount();
        assert_eq!(text("document.title").await, "inner");
        inner.unmount();
        assert_eq!(text("document.title").await, own);
    }
}

#[wasm_bindgen_test]
async fn text_stays_text_and_goes_with_the_app() {
    let app = stage::open("").await;
    eval("document.title = 'Own'").await;
    let title = app.run(|| signal(String::new()));
    app.run(|| use_title(title));
    title.set("</title><b>&amp;\x1b".into());
    assert_eq!(text("document.title").await, "</title><b>&amp;");
    drop(app);
    assert_eq!(text("document.title").await, "Own");
}

#[wasm_bindgen_test]
async fn a_host_takes_the_pages_place() {
    let app = stage::open("").await;
    eval("document.title = 'Own'").await;
    let bar = app.run(|| signal(None));
    app.run(|| use_title("Notes"));
    HostWindow::of(&app).on_title(move |title| bar.set(title.map(String::from)));
    assert_eq!(bar.get().as_deref(), Some("Notes"));
    assert_eq!(text("document.title").await, "Own");
}
