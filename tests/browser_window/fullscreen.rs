use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, until};
use crate::stage::{self, element};
use crate::user;

async fn open() -> App {
    page::eval(
        "(async () => { while (document.fullscreenElement) await document.exitFullscreen() })()",
    )
    .await;
    stage::open("<div id=video>video</div><div id=chart>chart</div>").await
}

/// A browser grants one request for each click.
async fn allow() {
    stage::click(300, 300).await;
}

async fn enter(screen: Fullscreen) {
    allow().await;
    screen.enter();
    until(|| screen.is_fullscreen.get()).await;
    page::settle().await;
}

fn shown() -> Option<String> {
    Some(web_sys::window()?.document()?.fullscreen_element()?.id())
}

/// Waits until the browser has shown an element, and then none.
async fn enters_and_exits(cause: impl FnOnce()) {
    page::eval("globalThis.changes = 0; document.onfullscreenchange = () => { changes++ }").await;
    allow().await;
    cause();
    until(|| js_sys::eval("changes").unwrap() == 2).await;
    page::eval("document.onfullscreenchange = null").await;
    assert_eq!(shown(), None);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_click_toggles_it() {
    let app = open().await;
    let screen = app.run(|| use_fullscreen(element("video")));
    app.mount(|| use_event_listener(web_sys::window, EventType::CLICK, move |_| screen.toggle()));
    stage::click(300, 300).await;
    until(|| screen.is_fullscreen.get()).await;
    assert_eq!(shown().as_deref(), Some("video"));
    stage::click(300, 300).await;
    until(|| !screen.is_fullscreen.get()).await;
    assert_eq!((shown(), screen.error.get()), (None, None));
}

#[wasm_bindgen_test]
async fn a_refusal_is_an_error_until_the_next_try() {
    let app = open().await;
    let screen = app.run(|| use_fullscreen(element("video")));
    enter(screen).await;
    screen.exit();
    until(|| !screen.is_fullscreen.get()).await;

    // The click has been used up.
    screen.enter();
    until(|| screen.error.get().is_some()).await;
    let error = screen.error.get().unwrap();
    assert!(matches!(&error, FullscreenError::Refused { reason, .. } if !reason.is_empty()));
    assert!(!screen.is_fullscreen.get());

    enter(screen).await;
    assert_eq!(screen.error.get(), None);
    screen.exit();
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn it_says_when_there_is_no_target_or_no_such_feature() {
    let app = open().await;
    let target = app.run(|| signal(None));
    let screen = app.run(|| use_fullscreen(target));
    screen.exit();
    assert_eq!(screen.error.get(), None);
    screen.enter();
    assert_eq!(screen.error.get(), Some(FullscreenError::NoTarget));

    page::eval("video.requestFullscreen = undefined").await;
    target.set(Some(element("video")));
    assert_eq!(screen.error.get(), None);
    screen.enter();
    assert_eq!(screen.error.get(), Some(FullscreenError::Unsupported));
}

#[wasm_bindgen_test]
async fn it_notices_escape() {
    let app = open().await;
    let screen = app.run(|| use_fullscreen(element("video")));
    enter(screen).await;
    user::strike("Escape", 27).await;
    until(|| !screen.is_fullscreen.get()).await;
}

#[wasm_bindgen_test]
async fn it_notices_that_its_element_was_removed() {
    let app = open().await;
    let screen = app.run(|| use_fullscreen(element("video")));
    enter(screen).await;
    element("video").remove();
    until(|| !screen.is_fullscreen.get()).await;
}

#[wasm_bindgen_test]
async fn another_element_takes_it_and_is_left_alone() {
    let app = open().await;
    let video = app.run(|| use_fullscreen(element("video")));
    let chart = app.run(|| use_fullscreen(element("chart")));
    enter(video).await;
    assert!(!chart.is_fullscreen.get());
    enter(chart).await;
    assert!(!video.is_fullscreen.get());

    chart.exit();
    until(|| video.is_fullscreen.get()).await;
    enter(chart).await;
    video.exit();
    page::settle().await;
    assert_eq!(shown().as_deref(), Some("chart"));
    chart.exit();
    until(|| shown().is_none()).await;
}

#[wasm_bindgen_test]
async fn what_was_unmounted_under_another_element_does_not_come_back() {
    let app = open().await;
    let video = app.mount(|| use_fullscreen(element("video")));
    let chart = app.run(|| use_fullscreen(element("chart")));
    enter(*video).await;
    enter(chart).await;
    video.unmount();
    page::settle().await;
    assert_eq!(shown().as_deref(), Some("chart"));
    chart.exit();
    until(|| shown().is_none()).await;
    drop(app);
    stage::assert_no_errors().await;
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn what_was_unmounted_under_another_element_can_be_entered_anew() {
    let app = open().await;
    let old = app.mount(|| use_fullscreen(element("video")));
    enter(*old).await;
    enter(app.run(|| use_fullscreen(element("chart")))).await;
    old.unmount();
    enter(app.run(|| use_fullscreen(element("video")))).await;
    page::settle().await;
    assert_eq!(shown().as_deref(), Some("video"));

    drop(app);
    until(|| shown().is_none()).await;
    page::settle().await;
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn an_unmount_exits_only_what_that_hook_entered() {
    let app = open().await;
    let [owner, onlooker] = [(); 2].map(|()| app.mount(|| use_fullscreen(element("video"))));
    enter(*owner).await;
    assert!(onlooker.is_fullscreen.get());
    onlooker.unmount();
    page::settle().await;
    assert_eq!(shown().as_deref(), Some("video"));

    owner.unmount();
    until(|| shown().is_none()).await;
    stage::assert_no_errors().await;
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_change_of_target_exits() {
    let app = open().await;
    let target = app.run(|| signal(element("video")));
    let screen = app.run(|| use_fullscreen(target));
    enter(screen).await;
    batch(|| {
        target.set(element("chart"));
        assert!(!screen.is_fullscreen.get());
    });
    until(|| shown().is_none()).await;
}

#[wasm_bindgen_test]
async fn an_exit_or_an_unmount_before_the_browser_s_answer_still_holds() {
    let app = open().await;
    let screen = app.mount(|| use_fullscreen(element("video")));
    enters_and_exits(|| {
        screen.enter();
        screen.enter();
        screen.toggle();
    })
    .await;
    assert_eq!(screen.error.get(), None);
    enters_and_exits(|| {
        screen.enter();
        screen.unmount();
    })
    .await;
}

#[wasm_bindgen_test]
async fn it_works_in_a_shadow_root() {
    let app = open().await;
    let script =
        "video.attachShadow({ mode: 'closed' }).appendChild(document.createElement('div'))";
    let inner = stage::find(script).await;
    let screen = app.run(|| use_fullscreen(inner));
    enter(screen).await;
    screen.exit();
    until(|| !screen.is_fullscreen.get()).await;
}
