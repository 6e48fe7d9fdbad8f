//! A fresh page, and a user's keyboard.

use composables::App;

use crate::page::{self, devtools, eval};

pub const ALT: u8 = 1;
pub const CTRL: u8 = 2;
pub const META: u8 = 4;
pub const SHIFT: u8 = 8;

/// A new app, in a focused page that holds `html`.
pub async fn open(html: &str) -> App {
    eval(&format!(
        "document.getElementById('stage')?.remove();
         document.body.insertAdjacentHTML('afterbegin', `<div id=stage>{html}</div>`);
         globalThis.errors = [];
         window.onerror = message => {{ errors.push(message) }};
         window.onunhandledrejection = event => {{ errors.push(event.reason) }};
         window.focus()"
    ))
    .await;
    App::new()
}

/// Fails if a callback threw, as one does that is called after it was dropped.
pub async fn assert_no_errors() {
    page::settle().await;
    assert_eq!(text("errors.join()").await, "");
}

pub async fn text(script: &str) -> String {
    eval(&format!("Promise.resolve({script}).then(String)"))
        .await
        .as_string()
        .unwrap()
}

/// The window's listeners, but for those that collect errors.
pub async fn window_listeners() -> Vec<String> {
    let mut events = page::listeners("window").await;
    events.retain(|event| event != "error" && event != "unhandledrejection");
    events
}

/// `more` is further members of the command's JSON, each after a comma.
pub async fn send_key(kind: &str, key: &str, code: &str, modifiers: u8, more: &str) {
    let params = format!(
        r#"{{"type": "{kind}", "key": "{key}", "code": "{code}", "modifiers": {modifiers}{more}}}"#
    );
    devtools("Input.dispatchKeyEvent", &params).await;
}

/// A character with no Ctrl or Meta is typed, unless the page prevents it.
pub async fn down(key: &str, code: &str, modifiers: u8) {
    let types = key.chars().count() == 1 && modifiers & (CTRL | META) == 0;
    let text = format!(r#", "text": "{}""#, if types { key } else { "" });
    send_key("keyDown", key, code, modifiers, &text).await;
}

pub async fn up(key: &str, code: &str, modifiers: u8) {
    send_key("keyUp", key, code, modifiers, "").await;
}

pub async fn press(key: &str, code: &str, modifiers: u8) {
    down(key, code, modifiers).await;
    up(key, code, modifiers).await;
}
