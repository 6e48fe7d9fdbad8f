//! Whether the page is focused, visible and online.

use composables::hooks::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, devtools, eval};
use crate::stage;

async fn set_window_state(state: &str) {
    eval(&format!(
        "devtools('Browser.getWindowForTarget').then(({{ windowId }}) =>
            devtools('Browser.setWindowBounds', {{ windowId, bounds: {{ windowState: '{state}' }} }}))"
    ))
    .await;
}

/// Changes what the page is told, and leaves it the connection that these commands go over.
async fn set_offline(offline: bool) {
    let params = format!(
        r#"{{"offline": {offline}, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}}"#
    );
    devtools("Network.enable", "{}").await;
    devtools("Network.overrideNetworkState", &params).await;
}

#[wasm_bindgen_test]
async fn visibility_follows_the_window_and_starts_as_it_is() {
    let (app, later) = (stage::open("").await, composables::App::new());
    let visible = app.run(use_visibility);
    assert!(visible.get());

    set_window_state("minimized").await;
    page::until(|| !visible.get()).await;
    let at_first = later.run(use_visibility).get();
    set_window_state("normal").await;
    page::until(|| visible.get()).await;
    assert!(!at_first);
}

#[wasm_bindgen_test]
async fn online_follows_the_network_and_starts_as_it_is() {
    let (app, later) = (stage::open("").await, composables::App::new());
    let online = app.run(use_online);
    assert!(online.get());

    set_offline(true).await;
    page::until(|| !online.get()).await;
    let at_first = later.run(use_online).get();
    set_offline(false).await;
    page::until(|| online.get()).await;
    assert!(!at_first);
}

#[wasm_bindgen_test]
async fn a_read_that_hangs_starts_again_when_the_network_returns_and_then_stops_listening() {
    let app = stage::open("").await;
    let asked = app.run(|| composables::signal(0));
    let load = async move |()| {
        asked.update(|n| *n += 1);
        if asked.get() == 1 {
            std::future::pending::<()>().await;
        }
        Ok::<_, ()>(7)
    };
    let resource = app.run(|| use_resource((), load));
    page::until(|| asked.get() == 1).await;

    set_offline(true).await;
    set_offline(false).await;
    page::until(|| resource.data.get() == Some(7)).await;
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn focus_follows_the_window_and_not_its_elements() {
    let app = stage::open("<input id=box><iframe id=frame></iframe>").await;
    let focused = app.run(use_window_focus);
    eval("box.focus(); box.blur()").await;
    assert!(focused.get());

    eval("frame.contentWindow.focus()").await;
    page::until(|| !focused.get()).await;
    assert!(!composables::App::new().run(|| use_window_focus().get()));
    eval("box.focus()").await;
    page::until(|| focused.get()).await;
}

#[wasm_bindgen_test]
async fn their_listeners_are_shared_and_go_with_the_last_unmount() {
    let app = stage::open("").await;
    let all = || (use_window_focus(), use_online(), use_visibility());
    let (first, second) = (app.mount(all), app.mount(all));
    let events = ["blur", "focus", "offline", "online"];
    assert_eq!(stage::window_listeners().await, events);
    assert_eq!(page::listeners("document").await, ["visibilitychange"]);

    first.unmount();
    assert_eq!(stage::window_listeners().await, events);
    second.unmount();
    assert_eq!(stage::window_listeners().await, [""; 0]);
    assert_eq!(page::listeners("document").await, [""; 0]);
}
