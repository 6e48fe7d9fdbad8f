//! The browser that a test runs in, and the server that `scripts/test-browser` starts beside it.

#![allow(dead_code, reason = "each test target uses a part")]

use composables::Instant;
use js_sys::{Array, JSON, Promise};
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(thread_local_v2)]
    static TEST_SERVER: String;

    #[wasm_bindgen(js_name = devtools)]
    fn send_command(method: &str, params: JsValue) -> Promise;

    #[wasm_bindgen(js_name = inSecondPage)]
    fn run_in_second_page(script: &str) -> Promise;
}

/// The address of a route in `scripts/browser/routes.py`, such as `/status/404`.
pub fn url(route: &str) -> String {
    TEST_SERVER.with(|server| format!("{server}{route}"))
}

/// Sends a DevTools protocol command to this page. `params` is JSON.
pub async fn devtools(method: &str, params: &str) -> JsValue {
    let params = JSON::parse(params).expect("the parameters are JSON");
    JsFuture::from(send_command(method, params)).await.unwrap()
}

/// Runs the body of a JavaScript function in another tab of this origin, and gives its result.
pub async fn in_second_page(script: &str) -> JsValue {
    JsFuture::from(run_in_second_page(script)).await.unwrap()
}

/// Evaluates JavaScript in this page, and waits for the result if it is a promise.
pub async fn eval(script: &str) -> JsValue {
    let result = js_sys::eval(script).unwrap();
    JsFuture::from(Promise::resolve(&result)).await.unwrap()
}

/// The event of each listener on what the JavaScript `target` evaluates to, sorted. The browser's
/// debugger is asked, so nothing is missed.
pub async fn listeners(target: &str) -> Vec<String> {
    let expression = JSON::stringify(&target.into()).unwrap();
    let script = format!(
        "devtools('Runtime.evaluate', {{ expression: {expression} }})
            .then(({{ result: {{ objectId }} }}) => devtools('DOMDebugger.getEventListeners', {{ objectId }}))
            .then(({{ listeners }}) => listeners.map(listener => listener.type).sort())"
    );
    let events = Array::from(&eval(&script).await);
    events.iter().filter_map(|it| it.as_string()).collect()
}

/// Waits until `/never/NAME` is in `state`: `open` or `closed`.
pub async fn until_connection(name: &str, state: &str) {
    let route = url(&format!("/connection/{name}"));
    let script = format!("fetch('{route}').then(response => response.json())");
    let start = Instant::now();
    while eval(&script).await != state {
        assert!(start.elapsed() < LIMIT, "`{name}` is still not {state}");
    }
}

/// Lets the page run until `condition` holds.
#[track_caller]
pub fn until(mut condition: impl FnMut() -> bool) -> impl Future<Output = ()> {
    let place = std::panic::Location::caller();
    async move {
        let start = Instant::now();
        while !condition() {
            assert!(start.elapsed() < LIMIT, "still false: {place}");
            eval("new Promise(resolve => setTimeout(resolve, 4))").await;
        }
    }
}

/// Waits out two frames, by when the page has delivered the events of any change before.
pub async fn settle() {
    eval("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))")
        .await;
}

const LIMIT: Duration = Duration::from_secs(10);
