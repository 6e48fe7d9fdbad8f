use composables::hooks::use_mouse_position;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::{page, stage};

#[wasm_bindgen_test]
async fn it_follows_the_mouse_in_the_viewport_even_over_an_element_that_stops_events() {
    let html = "<div style='height: 3000px' onpointermove='event.stopPropagation()'></div>";
    let app = stage::open(html).await;
    let mouse = app.mount(use_mouse_position);

    stage::scroll_to(500).await;
    stage::move_mouse(120.5, 45.0).await;
    page::until(|| (mouse.x.get(), mouse.y.get()) == (120.5, 45.0)).await;
}

#[wasm_bindgen_test]
async fn a_tap_moves_it() {
    let app = stage::open("").await;
    let mouse = app.mount(use_mouse_position);
    stage::tap(33, 44).await;
    page::until(|| (mouse.x.get(), mouse.y.get()) == (33.0, 44.0)).await;
}

#[wasm_bindgen_test]
async fn an_event_with_no_position_leaves_the_last_one() {
    let app = stage::open("").await;
    let mouse = app.mount(use_mouse_position);
    stage::move_mouse(7.0, 8.0).await;
    page::eval("dispatchEvent(new Event('pointermove'))").await;
    assert_eq!((mouse.x.get(), mouse.y.get()), (7.0, 8.0));
}

#[wasm_bindgen_test]
async fn its_listeners_are_shared_and_go_with_the_last_unmount() {
    let app = stage::open("").await;
    let (first, second) = (app.mount(use_mouse_position), app.mount(use_mouse_position));
    assert_eq!(
        stage::window_listeners().await,
        ["pointerdown", "pointermove"]
    );

    first.unmount();
    stage::move_mouse(10.0, 20.0).await;
    page::until(|| second.x.get() == 10.0).await;

    second.unmount();
    assert_eq!(stage::window_listeners().await, [""; 0]);
}
