//! What the hidden steps of a doc example may use. `scripts/browser/examples.py` writes `main.rs`.

use std::future::poll_fn;
use std::pin::pin;

use composables::Signal;
use composables::hooks::Geolocation;
use web_sys::{Element, Event};

use crate::page::devtools;
pub use crate::page::{eval, until};
use crate::stage;
pub use crate::stage::{click, move_mouse, press, scroll_to};
pub use crate::user::{click_with, drag, drop_files};

/// Runs an example in the root of a new app, in an empty page that can scroll.
pub async fn play(example: impl Future<Output = ()>) {
    eval("document.fullscreenElement && document.exitFullscreen()").await;
    let app = stage::open("<div style='height: 3000px'></div>").await;
    eval("stage.style.position = 'relative'").await;
    move_mouse(700.0, 500.0).await;
    let here = r#"{"latitude": 51.5, "longitude": -0.5, "accuracy": 5}"#;
    devtools("Emulation.setGeolocationOverride", here).await;
    let allow = r#"{"permission": {"name": "geolocation"}, "setting": "granted"}"#;
    devtools("Browser.setPermission", allow).await;

    let mut example = pin!(example);
    poll_fn(|context| app.run(|| example.as_mut().poll(context))).await;
    drop(app);
    stage::assert_no_errors().await;
}

/// Renders an element of 200 by 100 pixels.
pub fn add_box(left: u32, top: u32) -> Option<Element> {
    let stage = stage::element("stage");
    let style =
        format!("position: absolute; left: {left}px; top: {top}px; width: 200px; height: 100px");
    let html = format!("<div style='{style}'></div>");
    stage.insert_adjacent_html("beforeend", &html).unwrap();
    stage.last_element_child()
}

pub async fn wheel(down: i32) {
    let params =
        format!(r#"{{"type": "mouseWheel", "x": 10, "y": 10, "deltaX": 0, "deltaY": {down}}}"#);
    stage::act("Input.dispatchMouseEvent", params).await;
}

pub fn fire(target: Signal<Option<Element>>, event: &str) {
    let event = Event::new(event).unwrap();
    target.get().unwrap().dispatch_event(&event).unwrap();
}

/// Waits for a position, once the browser is seen to have been given `option`.
pub async fn locate(here: Geolocation, option: &str) {
    let given = format!("[...spied.watches.values()][0].{option}");
    assert_eq!(eval(&given).await, true, "{option}");
    until(|| here.position.get().is_some()).await;
}
