//! What a user does to a page, and what the page has running.

use composables::App;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::page::{self, devtools, eval};

/// The debugger lists listeners, but not observers, position watches or media query lists. So the
/// browser's own methods are wrapped, to record them on the way through.
const SPIES: &str = "if (!globalThis.spied) {
    const spy = (owner, name, record) => {
        const real = owner[name];
        owner[name] = function (...args) {
            const result = real.apply(this, args);
            record(this, args, result);
            return result;
        };
    };
    spy(IntersectionObserver.prototype, 'observe', observer => spied.observers.add(observer));
    spy(IntersectionObserver.prototype, 'disconnect', observer => spied.observers.delete(observer));
    spy(ResizeObserver.prototype, 'observe', (observer, [element]) => spied.resized.set(element, observer));
    spy(ResizeObserver.prototype, 'unobserve', (_, [element]) => spied.resized.delete(element));
    spy(Geolocation.prototype, 'watchPosition', (_, args, id) => spied.watches.set(id, args[2]));
    spy(Geolocation.prototype, 'clearWatch', (_, [id]) => spied.watches.delete(id));
    spy(window, 'matchMedia', (_, __, list) => spied.lists.push(list));
    spy(console, 'warn', (_, [message]) => spied.warnings.push(message));
    window.onerror = message => { spied.errors.push(message) };
    window.onunhandledrejection = ({ reason }) => { spied.errors.push(reason) };
}
globalThis.spied = { observers: new Set(), resized: new Map(), watches: new Map(), lists: [], warnings: [], errors: [] };";

/// A new app, in a light 800 by 600 page that holds `html`.
pub async fn open(html: &str) -> App {
    resize(800, 600).await;
    prefer("light").await;
    eval(SPIES).await;
    eval(&format!(
        "document.getElementById('stage')?.remove();
         document.body.style.margin = 0;
         document.body.insertAdjacentHTML('afterbegin', `<div id=stage>{html}</div>`);
         scrollTo(0, 0)"
    ))
    .await;
    page::settle().await;
    App::new()
}

/// Fails if a callback threw, as one does that is called after it was dropped.
pub async fn assert_no_errors() {
    page::settle().await;
    assert_eq!(text("spied.errors.join()").await, "");
}

pub fn element(id: &str) -> HtmlElement {
    let document = web_sys::window().unwrap().document().unwrap();
    document.get_element_by_id(id).unwrap().unchecked_into()
}

/// The element that a script gives, which may be in a shadow root or a frame.
pub async fn find(script: &str) -> HtmlElement {
    let found = eval(script).await;
    assert!(found.is_object(), "`{script}` gives no element");
    found.unchecked_into()
}

/// Runs a script, and lets the page catch up.
pub async fn run(script: &str) {
    eval(script).await;
    page::settle().await;
}

pub async fn text(script: &str) -> String {
    eval(script).await.as_string().unwrap()
}

pub async fn count(script: &str) -> usize {
    eval(script).await.as_f64().unwrap() as usize
}

/// The window's listeners, but for those that collect errors.
pub async fn window_listeners() -> Vec<String> {
    let mut events = page::listeners("window").await;
    events.retain(|event| event != "error" && event != "unhandledrejection");
    events
}

/// The query of every media query list that has a listener.
pub async fn followed_queries() -> Vec<String> {
    let mut queries = Vec::new();
    for index in 0..count("spied.lists.length").await {
        let list = format!("spied.lists[{index}]");
        for _ in page::listeners(&list).await {
            queries.push(text(&format!("{list}.media")).await);
        }
    }
    queries
}

pub async fn act(method: &str, params: String) {
    devtools(method, &params).await;
    page::settle().await;
}

pub async fn resize(width: u32, height: u32) {
    let params = format!(
        r#"{{"width": {width}, "height": {height}, "deviceScaleFactor": 1, "mobile": false}}"#
    );
    act("Emulation.setDeviceMetricsOverride", params).await;
}

pub async fn prefer(scheme: &str) {
    let params =
        format!(r#"{{"features": [{{"name": "prefers-color-scheme", "value": "{scheme}"}}]}}"#);
    act("Emulation.setEmulatedMedia", params).await;
}

pub async fn move_mouse(x: f64, y: f64) {
    let params = format!(r#"{{"type": "mouseMoved", "x": {x}, "y": {y}}}"#);
    act("Input.dispatchMouseEvent", params).await;
}

pub async fn click(x: u32, y: u32) {
    for step in ["mousePressed", "mouseReleased"] {
        let params = format!(
            r#"{{"type": "{step}", "x": {x}, "y": {y}, "button": "left", "clickCount": 1}}"#
        );
        act("Input.dispatchMouseEvent", params).await;
    }
}

pub async fn tap(x: u32, y: u32) {
    let down = format!(r#"{{"type": "touchStart", "touchPoints": [{{"x": {x}, "y": {y}}}]}}"#);
    act("Input.dispatchTouchEvent", down).await;
    let up = r#"{"type": "touchEnd", "touchPoints": []}"#;
    act("Input.dispatchTouchEvent", up.into()).await;
}

pub async fn press(key: &str) {
    let params = format!(r#"{{"type": "keyDown", "key": "{key}"}}"#);
    act("Input.dispatchKeyEvent", params).await;
}

pub async fn scroll_to(y: u32) {
    eval(&format!("scrollTo(0, {y})")).await;
    page::settle().await;
}
