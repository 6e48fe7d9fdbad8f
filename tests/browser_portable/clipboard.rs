use composables::hooks::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, devtools, eval};
use crate::stage::{self, CTRL, text};

async fn permit(setting: &str) {
    for name in ["clipboard-read", "clipboard-write"] {
        let params = format!(r#"{{"permission": {{"name": "{name}"}}, "setting": "{setting}"}}"#);
        devtools("Browser.setPermission", &params).await;
    }
}

#[wasm_bindgen_test]
async fn it_writes_and_reads_the_real_clipboard() {
    let app = stage::open("").await;
    let clipboard = app.run(use_clipboard);
    permit("granted").await;

    clipboard.copy("<b>é</b>\n😀");
    assert!(!clipboard.copied.get());
    page::until(|| clipboard.copied.get()).await;
    assert_eq!(text("navigator.clipboard.readText()").await, "<b>é</b>\n😀");

    eval("navigator.clipboard.writeText('from elsewhere')").await;
    assert_eq!(clipboard.read().await.unwrap(), "from elsewhere");
    page::until(|| !clipboard.copied.get()).await;
}

#[wasm_bindgen_test]
async fn the_browser_is_asked_inside_the_users_gesture() {
    let app = stage::open("").await;
    let clipboard = app.run(use_clipboard);
    permit("granted").await;
    eval(
        "globalThis.asked = [];
         for (const name of ['writeText', 'readText'])
            navigator.clipboard[name] = function (...args) {
                asked.push(`${name} in ${window.event?.type}`);
                delete this[name];
                return this[name](...args);
            }",
    )
    .await;
    app.run(|| use_hotkey("ctrl+k", move || clipboard.copy("link")));
    app.run(|| use_hotkey("ctrl+j", move || _ = clipboard.read()));

    stage::press("k", "KeyK", CTRL).await;
    page::until(|| clipboard.copied.get()).await;
    stage::press("j", "KeyJ", CTRL).await;
    assert_eq!(
        text("asked").await,
        "writeText in keydown,readText in keydown"
    );
}

#[wasm_bindgen_test]
async fn a_refused_permission_is_an_error_and_no_unhandled_rejection() {
    let app = stage::open("").await;
    let clipboard = app.run(use_clipboard);
    permit("denied").await;

    clipboard.copy("text");
    page::until(|| clipboard.error.get().is_some()).await;
    assert_eq!(clipboard.error.get(), Some(HostError::PermissionDenied));
    assert!(!clipboard.copied.get());
    assert_eq!(clipboard.read().await, Err(HostError::PermissionDenied));
    stage::assert_no_errors().await;
}

/// Loopback always counts as secure, so the page is made to look as an insecure one does.
#[wasm_bindgen_test]
async fn an_insecure_context_is_named() {
    let app = stage::open("").await;
    let clipboard = app.run(use_clipboard);
    eval(
        "globalThis.secure = Object.getOwnPropertyDescriptor(window, 'isSecureContext');
         Object.defineProperty(navigator, 'clipboard', { value: undefined, configurable: true });
         Object.defineProperty(window, 'isSecureContext', { value: false, configurable: true }); 0",
    )
    .await;
    clipboard.copy("text");
    let insecure = clipboard.error.get();
    eval("Object.defineProperty(window, 'isSecureContext', secure); 0").await;
    let missing = clipboard.read().await;
    eval("delete navigator.clipboard").await;

    assert_eq!(insecure, Some(HostError::InsecureContext));
    assert_eq!(missing, Err(HostError::Unsupported));
}

#[wasm_bindgen_test]
async fn an_answer_after_the_app_has_ended_harms_nothing() {
    let app = stage::open("").await;
    let clipboard = app.run(use_clipboard);
    permit("granted").await;
    clipboard.copy("last words");
    clipboard.read();
    drop(app);
    assert_eq!(text("navigator.clipboard.readText()").await, "last words");
    stage::assert_no_errors().await;
}
