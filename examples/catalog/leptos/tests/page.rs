//! The Leptos front end in headless Chromium, with real key presses. `scripts/test-browser` runs it.

#![cfg(target_family = "wasm")]

#[path = "../../../../tests/browser/page.rs"]
mod browser;

use std::any::Any;
use std::rc::Rc;
use std::time::Duration;

use catalog_leptos::Page;
use composables::{App, provide, testing};
use composables_leptos::provide_app;
use leptos::prelude::{document, mount_to};
use leptos::web_sys::HtmlElement;
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;

fn find(selector: &str) -> Option<HtmlElement> {
    let found = document().query_selector(selector).unwrap();
    found.map(JsCast::unchecked_into)
}

fn text(selector: &str) -> String {
    find(selector).expect(selector).text_content().unwrap()
}

/// Leptos draws in microtasks, and those are done by the next timeout.
async fn drawn() {
    browser::eval("new Promise(done => setTimeout(done))").await;
}

async fn click(selector: &str) {
    find(selector).expect(selector).click();
    drawn().await;
}

/// Types into whatever has the focus.
async fn write(text: &str) {
    browser::devtools("Input.insertText", &format!(r#"{{"text": {text:?}}}"#)).await;
}

async fn press(key: &str) {
    let (code, text) = match key {
        "Tab" => (9, ""),
        "Enter" => (13, "\r"),
        "Escape" => (27, ""),
        _ => unreachable!(),
    };
    let event = format!(
        r#"{{"type": "keyDown", "key": "{key}", "windowsVirtualKeyCode": {code}, "text": {text:?}}}"#
    );
    browser::devtools("Input.dispatchKeyEvent", &event).await;
    drawn().await;
}

async fn wait(app: &App, seconds: u64) {
    app.run(|| testing::advance(Duration::from_secs(seconds)));
    drawn().await;
}

/// The page lasts until the result is dropped.
async fn show(app: Rc<App>) -> impl Any {
    let provided = app.clone();
    let page = mount_to(document().body().unwrap(), || {
        provide_app(provided);
        Page()
    });
    find(".found input").unwrap().focus().unwrap();
    wait(&app, 1).await;
    page
}

async fn start() -> (Rc<App>, impl Any) {
    let app = Rc::new(testing::app());
    app.run(|| provide(catalog_server::in_process()));
    (app.clone(), show(app).await)
}

#[wasm_bindgen_test]
async fn typing_searches_and_a_key_saves_with_undo() {
    let (app, _page) = start().await;
    write("woolf").await;
    wait(&app, 1).await;
    assert_eq!(text(".status"), "2 books");
    press("Tab").await;
    press("Enter").await;
    assert_eq!(text(".saved li span"), "Mrs Dalloway");
    assert_eq!(text(".found li .selected:focus"), "Remove");
    assert_eq!(text(".toasts"), "Saved “Mrs Dalloway”");
    wait(&app, 4).await;
    assert_eq!(text(".toasts"), "");
    click(".saved li button").await;
    assert_eq!(text(".empty"), "Nothing saved yet.");
    click(".undo").await;
    assert_eq!(text(".saved li span"), "Mrs Dalloway");
}

#[wasm_bindgen_test]
async fn a_failure_offers_a_retry() {
    let (app, _page) = start().await;
    write("!dune").await;
    wait(&app, 2).await;
    assert_eq!(text(".status.problem"), "The server is busy.");
    click(".retry").await;
    wait(&app, 1).await;
    assert_eq!(text(".found ul"), "DuneFrank Herbert, 1965Save");
}

#[wasm_bindgen_test]
async fn a_book_is_added_after_signing_in_and_its_title_stays_text() {
    let (app, _page) = start().await;
    click(".new-book").await;
    for (text, key) in [
        ("demo", "Tab"),
        ("demo", "Enter"),
        ("<img src=x>", "Tab"),
        ("James Joyce", "Tab"),
        ("19", "Enter"),
    ] {
        write(text).await;
        press(key).await;
        wait(&app, 1).await;
    }
    assert_eq!(text(".found li span"), "<img src=x>");
    assert_eq!(text(".sign"), "Sign out demo");
    assert!(find("dialog, .catalog img").is_none());
}

#[wasm_bindgen_test]
async fn an_empty_form_shows_its_errors_and_escape_closes_it() {
    let _started = start().await;
    click(".sign").await;
    press("Enter").await;
    assert_eq!(text("[aria-invalid=true] + small"), "Enter a name.");
    press("Escape").await;
    browser::until(|| find("dialog").is_none()).await;
    assert!(find(".found input:focus").is_some());
}

#[wasm_bindgen_test]
async fn unmounting_takes_the_page_and_all_its_bindings() {
    let (app, first) = start().await;
    drop(first);
    let visit = async || {
        let page = show(app.clone()).await;
        click(".found li button").await;
        click(".sign").await;
        drop(page);
        drawn().await;
        app.inspect().counts()
    };
    assert_eq!(visit().await, visit().await);
    assert!(find(".catalog").is_none());
}
