//! What many hooks cost a page together.

use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};

const ROWS: usize = 20;

async fn open() -> App {
    let row = |n| format!("<div id=row{n} style='width: 100.3px; height: 20.7px'></div>");
    let rows = String::from_iter((0..ROWS).map(row));
    let app = stage::open(&format!(
        "<div style='height: 200px; overflow: auto'>{rows}</div>"
    ))
    .await;
    stage::move_mouse(700.0, 500.0).await;
    app
}

#[composable]
fn use_everything(row: usize) {
    let row = element(&format!("row{row}"));
    use_click_outside(&row, || ());
    use_element_size(&row);
    use_element_bounds(&row);
    use_fullscreen(&row);
    use_drop_zone(&row);
    use_hover(&row);
    use_draggable(&row);
    use_mouse_position();
    use_window_size();
    use_window_focus();
    use_hotkey("mod+s", || ());
    use_keys();
}

#[wasm_bindgen_test]
async fn the_window_has_one_listener_for_each_event_until_the_last_user_goes() {
    let (app, second) = (open().await, App::new());
    let rows = Vec::from_iter((1..ROWS).map(|row| app.mount(|| use_everything(row))));
    second.run(|| use_everything(0));
    let events = [
        "animationend",
        "blur",
        "click",
        "focus",
        "fullscreenchange",
        "keydown",
        "keyup",
        "pointerdown",
        "pointermove",
        "pointerup",
        "resize",
        "scroll",
        "transitionend",
    ];
    assert_eq!(stage::window_listeners().await, events);
    assert_eq!(page::listeners("document").await, [""; 0]);

    rows.iter().for_each(Mounted::unmount);
    assert_eq!(stage::window_listeners().await, events);
    drop(second);
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn one_resize_observer_serves_all_and_keeps_an_element_for_its_last_user() {
    let app = open().await;
    let rows = Vec::from_iter((0..ROWS).map(|row| app.mount(|| use_everything(row))));
    page::settle().await;
    let late = app.mount(|| use_element_size(element("row3")));
    assert_eq!(stage::count("spied.resized.size").await, ROWS);
    assert_eq!(
        stage::count("new Set(spied.resized.values()).size").await,
        1
    );

    rows.iter().for_each(Mounted::unmount);
    page::settle().await;
    assert_ne!(late.width.get(), 50.0);
    stage::run("row3.style.width = '50px'").await;
    assert_eq!(
        (late.width.get(), stage::count("spied.resized.size").await),
        (50.0, 1)
    );
    late.unmount();
    assert_eq!(stage::count("spied.resized.size").await, 0);
}

#[wasm_bindgen_test]
async fn what_one_event_changes_is_one_batch() {
    let app = open().await;
    let runs = app.run(|| signal(0));
    app.mount(|| {
        let [a, b] = ["row1", "row2"].map(|id| use_element_bounds(element(id)));
        watch((a.y, b.y, a.width, b.width), move |_, _| {
            runs.update(|runs| *runs += 1)
        })
    });
    page::settle().await;
    stage::run("row0.parentNode.scrollTop = 10").await;
    assert_eq!(runs.get(), 1);
    stage::run("row1.style.width = row2.style.width = '50px'").await;
    assert_eq!(runs.get(), 2);
}

/// Counts what is scheduled, measured or observed over ten frames.
const ACTIVITY: &str = "(async () => {
    const frame = requestAnimationFrame.bind(window);
    const frames = async count => { while (count--) await new Promise(frame) };
    await frames(10);
    const calls = [];
    const undo = [
        [window, 'setTimeout'], [window, 'setInterval'], [window, 'requestAnimationFrame'],
        [window, 'queueMicrotask'], [MessagePort.prototype, 'postMessage'],
        [Element.prototype, 'getBoundingClientRect'],
        [IntersectionObserver.prototype, 'observe'], [ResizeObserver.prototype, 'observe'],
    ].map(([owner, name]) => {
        const real = owner[name];
        owner[name] = function (...args) { calls.push(name); return real.apply(this, args) };
        return () => owner[name] = real;
    });
    await frames(10);
    undo.forEach(undo => undo());
    return calls.join();
})()";

#[wasm_bindgen_test]
async fn idle_hooks_do_nothing() {
    let app = open().await;
    (0..ROWS).for_each(|row| app.run(|| use_everything(row)));
    stage::click(10, 10).await;
    assert_eq!(stage::text(ACTIVITY).await, "");

    // The same count does see a hook that is busy.
    app.run(|| use_interval(std::time::Duration::from_millis(1), || ()));
    assert_ne!(stage::text(ACTIVITY).await, "");
}
