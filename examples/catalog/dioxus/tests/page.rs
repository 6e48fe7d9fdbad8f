//! The Dioxus front end in headless Chromium, with real key presses. `scripts/test-browser` runs it.

#![cfg(target_family = "wasm")]

#[path = "../../../../tests/browser/page.rs"]
mod browser;

use std::rc::Rc;
use std::time::Duration;

use catalog_logic::ServerUrl;
use composables::hooks::{Query, Storage};
use composables::{prelude::*, testing};
use dioxus::core::VirtualDom;
use futures_util::future::{AbortHandle, abortable};
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::{Document, HtmlElement};

fn document() -> Document {
    web_sys::window().unwrap().document().unwrap()
}

fn find(selector: &str) -> Option<HtmlElement> {
    let found = document().query_selector(selector).unwrap();
    found.map(JsCast::unchecked_into)
}

fn text(selector: &str) -> String {
    find(selector).expect(selector).text_content().unwrap()
}

/// Dioxus draws in microtasks, which all come before this.
async fn draw() {
    browser::eval("new Promise(done => setTimeout(done))").await;
}

async fn click(selector: &str) {
    find(selector).expect(selector).click();
    draw().await;
}

/// Types into whatever has the focus.
async fn write(text: &str) {
    browser::devtools("Input.insertText", &format!(r#"{{"text": {text:?}}}"#)).await;
    draw().await;
}

async fn press(key: &str) {
    let (modifiers, key) = key.strip_prefix("ctrl+").map_or((0, key), |key| (2, key));
    let (code, text) = match key {
        "e" => (69, ""),
        "Tab" => (9, ""),
        "Enter" => (13, "\r"),
        "Escape" => (27, ""),
        _ => unreachable!(),
    };
    let event = format!(
        r#"{{"type": "keyDown", "key": "{key}", "windowsVirtualKeyCode": {code}, "text": {text:?}, "modifiers": {modifiers}}}"#
    );
    browser::devtools("Input.dispatchKeyEvent", &event).await;
    draw().await;
}

/// The catalog on the web renderer, until this is dropped.
struct Shown(Rc<App>, AbortHandle);

impl Drop for Shown {
    fn drop(&mut self) {
        self.1.abort();
        find("#main").unwrap().remove();
    }
}

async fn show(app: App) -> Shown {
    let (app, body) = (Rc::new(app), document().body().unwrap());
    (body.insert_adjacent_html("beforeend", "<div id=main></div>")).unwrap();
    let dom = VirtualDom::new(catalog_dioxus::Page).with_root_context(app.clone());
    let (run, renderer) = abortable(dioxus_web::run(dom, dioxus_web::Config::new()));
    wasm_bindgen_futures::spawn_local(async { _ = run.await });
    draw().await;
    find(".found input").unwrap().focus().unwrap();
    Shown(app, renderer)
}

async fn wait(Shown(app, _): &Shown, seconds: u64) {
    app.run(|| testing::advance(Duration::from_secs(seconds)));
    draw().await;
}

async fn start() -> Shown {
    let app = testing::app();
    app.run(|| provide(catalog_server::in_process()));
    let app = show(app).await;
    wait(&app, 1).await;
    app
}

#[wasm_bindgen_test]
async fn a_real_response_appears_with_no_input_and_stays_text() {
    let books = r#"[{"title": "<img src=x>", "author": "<b>", "year": 1}]"#;
    // The logic's path lands in a parameter that the test server ignores.
    let route = Query::new().with("body", books).with("path", "");
    let app = App::new();
    app.run(|| {
        provide(ServerUrl(route.append_to(browser::url("/status/200"))));
        provide(Storage::in_memory());
    });
    let _app = show(app).await;
    browser::until(|| text(".status") == "1 book").await;
    click(".found li button").await;
    assert_eq!(text(".saved li span"), "<img src=x>");
    assert!(find(".catalog img, .catalog b").is_none());
}

#[wasm_bindgen_test]
async fn typing_searches_and_a_click_saves_with_undo() {
    let app = start().await;
    write("woolf").await;
    wait(&app, 1).await;
    assert_eq!(text(".status"), "2 books");
    press("Tab").await;
    press("Enter").await;
    assert_eq!(text(".saved li span"), "Mrs Dalloway");
    assert_eq!(text(".found li :focus"), "Remove");
    assert_eq!(document().title(), "Catalog (1 to read)");
    assert_eq!(text(".toasts"), "Saved “Mrs Dalloway”");
    wait(&app, 4).await;
    assert_eq!(text(".toasts"), "");
    click(".undo").await;
    assert!(find(".saved li").is_none() && find(".undo:disabled").is_some());
}

#[wasm_bindgen_test]
async fn a_failure_offers_a_retry() {
    let app = start().await;
    write("!dune").await;
    wait(&app, 2).await;
    assert_eq!(text(".status.problem"), "The server is busy.");
    click(".retry").await;
    wait(&app, 1).await;
    assert_eq!(text(".found ul"), "DuneFrank Herbert, 1965Save");
}

#[wasm_bindgen_test]
async fn a_book_is_added_after_signing_in() {
    let app = start().await;
    press("ctrl+e").await;
    for (text, key) in [
        ("demo", "Tab"),
        ("demo", "Enter"),
        ("Ulysses", "Tab"),
        ("James Joyce", "Tab"),
        ("19", "Tab"),
    ] {
        write(text).await;
        press(key).await;
        wait(&app, 1).await;
    }
    press("Enter").await;
    wait(&app, 1).await;
    assert_eq!(text(".found li span"), "Ulysses");
    assert_eq!(text(".sign"), "Sign out demo");
    assert!(find("dialog").is_none() && find(".found input:focus").is_some());
}

#[wasm_bindgen_test]
async fn an_empty_form_shows_its_errors_and_escape_closes_it() {
    let _app = start().await;
    click(".sign").await;
    press("Enter").await;
    assert_eq!(text("[aria-invalid=true] + small"), "Enter a name.");
    press("Escape").await;
    browser::until(|| find("dialog").is_none()).await;
    assert!(find(".found input:focus").is_some());
}

#[wasm_bindgen_test]
async fn the_layout_and_the_theme_follow_the_browser() {
    let _app = start().await;
    for (width, scheme, classes) in [
        (900, "dark", ".split.dark"),
        (500, "light", ".catalog:not(.split, .dark)"),
    ] {
        let size = format!(
            r#"{{"width": {width}, "height": 600, "deviceScaleFactor": 1, "mobile": false}}"#
        );
        browser::devtools("Emulation.setDeviceMetricsOverride", &size).await;
        let media =
            format!(r#"{{"features": [{{"name": "prefers-color-scheme", "value": "{scheme}"}}]}}"#);
        browser::devtools("Emulation.setEmulatedMedia", &media).await;
        browser::until(|| find(classes).is_some()).await;
    }
    click(".theme").await;
    assert!(find(".catalog.dark").is_some());
}
