//! Taking over what a server has sent.

use js_sys::Function;
use leptos::mount::hydrate_from;
use leptos::web_sys::HtmlInputElement;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_test::wasm_bindgen_test;

use crate::greeting::{Greeting, SENT};
use crate::page::{Page, settle};

#[wasm_bindgen_test]
async fn a_server_s_page_comes_alive_in_place() {
    let mut button = None;
    let page = Page::attach(|root| {
        let (html, scripts) = SENT.split_once("<script>").unwrap();
        root.set_inner_html(html);
        let scripts = scripts.replace("<script>", "").replace("</script>", ";");
        Function::new_no_args(&scripts)
            .call0(&JsValue::NULL)
            .unwrap();
        button = root.query_selector("button").unwrap();
        hydrate_from(root, Greeting)
    });
    let texts = || ["button", "#late", "#wide", "#loaded"].map(|it| page.find(it).inner_text());
    assert_eq!(texts(), ["3", "loading", "", "3 from the server"]);
    settle().await;
    assert_eq!(texts(), ["3", "late", "true", "3 from the server"]);
    let input: HtmlInputElement = page.find("input").unchecked_into();
    assert_eq!(input.value(), "Ada");

    page.find("button").click();
    settle().await;
    assert_eq!(texts(), ["4", "late", "true", "4 from the browser"]);
    assert!(page.find("button").is_same_node(button.as_deref()));
    page.close().await;
}
