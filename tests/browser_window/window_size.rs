use composables::hooks::{HostWindow, use_breakpoints, use_window_size};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::{page, stage};

#[wasm_bindgen_test]
async fn the_size_and_the_breakpoint_are_right_at_once_and_change_together() {
    let app = stage::open("").await;
    let seen = app.mount(|| {
        let (size, seen) = (use_window_size(), signal(Vec::new()));
        let layout = use_breakpoints([("phone", 0), ("desktop", 700)]);
        watch_immediate((size.width, size.height, layout), move |now, _| {
            seen.update(|seen| seen.push(*now));
        });
        seen
    });
    assert_eq!(seen.get(), [(800.0, 600.0, "desktop")]);

    stage::resize(390, 844).await;
    page::until(|| seen.with(Vec::len) > 1).await;
    assert_eq!(seen.get()[1..], [(390.0, 844.0, "phone")]);
}

#[wasm_bindgen_test]
async fn no_listener_stays_after_unmount_and_the_next_mount_measures_again() {
    let app = stage::open("").await;
    let size = app.mount(use_window_size);
    assert_eq!(stage::window_listeners().await, ["resize"]);
    size.unmount();
    assert_eq!(stage::window_listeners().await, [""; 0]);

    stage::resize(500, 400).await;
    assert_eq!(app.mount(use_window_size).width.get(), 500.0);
    drop(app);
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_host_s_report_takes_the_place_of_the_page_s() {
    let app = stage::open("").await;
    HostWindow::of(&app).set_size(300, 150);
    let size = app.mount(use_window_size);
    stage::resize(500, 400).await;
    assert_eq!((size.width.get(), size.height.get()), (300.0, 150.0));
}
