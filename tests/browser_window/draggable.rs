use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};
use crate::user::{self, drag, hold, pull, release, touch};

/// `panel` is 200 wide. Its upper 100 pixels are `bar`, which holds `inside`.
async fn open(inside: &str) -> App {
    stage::open(&format!(
        "<div id=panel style='width: 200px; height: 200px'><div id=bar style='height: 100px'>{inside}</div></div>
         <p>Some words that could be selected.</p><iframe style='position: absolute; left: 400px; top: 0'></iframe>
         <div style='height: 2000px'></div>"
    ))
    .await
}

fn of(drag: Draggable) -> (f64, f64, bool) {
    (drag.x.get(), drag.y.get(), drag.is_dragging.get())
}

#[wasm_bindgen_test]
async fn a_handle_moves_its_panel_and_each_drag_goes_on_from_the_last() {
    let app = open("").await;
    let at = app.mount(|| {
        let at = use_draggable_with(element("bar"), DraggableOptions::new().initial((5.0, 0.0)));
        effect(move || {
            let by = format!("{}px {}px", at.x.get(), at.y.get());
            element("panel")
                .style()
                .set_property("translate", &by)
                .unwrap();
        });
        at
    });
    drag((50, 150), (90, 190)).await;
    assert_eq!(of(*at), (5.0, 0.0, false));

    hold((50, 50)).await;
    assert_eq!(of(*at), (5.0, 0.0, true));
    pull((150, 250)).await;
    assert_eq!(of(*at), (105.0, 200.0, true));
    release((150, 250)).await;
    stage::move_mouse(160.0, 260.0).await;
    assert_eq!(stage::window_listeners().await, [""; 0]);
    drag((150, 250), (130, 240)).await;
    assert_eq!(of(*at), (85.0, 190.0, false));
    assert_eq!(element("panel").get_bounding_client_rect().x(), 85.0);
}

#[wasm_bindgen_test]
async fn it_goes_on_over_a_frame_and_ends_outside_the_window() {
    let app = open("").await;
    let at = app.mount(|| use_draggable(element("bar")));
    hold((50, 50)).await;
    pull((450, 60)).await;
    assert_eq!(of(*at), (400.0, 10.0, true));
    pull((-50, 900)).await;
    release((-50, 900)).await;
    assert_eq!(of(*at), (-100.0, 850.0, false));
}

#[wasm_bindgen_test]
async fn a_release_that_never_came_ends_it_at_the_next_move() {
    let app = open("").await;
    let at = app.mount(|| use_draggable(element("bar")));
    hold((50, 50)).await;
    stage::move_mouse(90.0, 90.0).await;
    assert_eq!(of(*at), (0.0, 0.0, false));
    release((90, 90)).await;
}

#[wasm_bindgen_test]
async fn the_right_button_neither_begins_nor_prolongs_it() {
    let app = open("").await;
    stage::run("stage.oncontextmenu = () => false").await;
    let at = app.mount(|| use_draggable(element("bar")));
    user::mouse("mousePressed", "right", 2, (50, 50)).await;
    assert!(!at.is_dragging.get());
    user::mouse("mouseReleased", "right", 0, (50, 50)).await;

    hold((50, 50)).await;
    user::mouse("mousePressed", "right", 3, (50, 50)).await;
    assert!(at.is_dragging.get());
    user::mouse("mouseReleased", "left", 2, (50, 50)).await;
    assert!(!at.is_dragging.get());
    user::mouse("mouseReleased", "right", 0, (50, 50)).await;
}

#[wasm_bindgen_test]
async fn a_finger_drags_without_scrolling_until_it_is_cancelled() {
    let app = open("").await;
    let at = app.mount(|| use_draggable(element("panel")));
    page::settle().await;
    touch("touchStart", &[(0, (50, 190))]).await;
    for y in [150, 100, 40] {
        touch("touchMove", &[(0, (50, y))]).await;
    }
    assert_eq!(of(*at), (0.0, -150.0, true));
    assert_eq!(stage::count("scrollY").await, 0);
    touch("touchCancel", &[]).await;
    assert_eq!(of(*at), (0.0, -150.0, false));
}

#[wasm_bindgen_test]
async fn a_second_finger_neither_moves_nor_ends_it() {
    let app = open("").await;
    let at = app.mount(|| use_draggable(element("panel")));
    page::settle().await;
    let first = (0, (80, 50));
    touch("touchStart", &[(0, (20, 20))]).await;
    touch("touchMove", &[first]).await;
    touch("touchStart", &[first, (1, (100, 100))]).await;
    touch("touchMove", &[first, (1, (150, 180))]).await;
    touch("touchEnd", &[(1, (150, 180))]).await;
    assert_eq!(of(*at), (60.0, 30.0, true));
    touch("touchEnd", &[]).await;
    assert!(!at.is_dragging.get());
}

#[wasm_bindgen_test]
async fn it_selects_no_text_and_does_not_pick_up_a_link() {
    for inside in [
        "A title to hold on to",
        "<a href='#moved'>A link to hold on to</a>",
    ] {
        let app = open(inside).await;
        let at = app.mount(|| use_draggable(element("bar")));
        drag((10, 8), (150, 228)).await;
        assert_eq!(of(*at), (140.0, 220.0, false));
        assert_eq!(stage::text("String(getSelection())").await, "");
        assert_ne!(stage::text("location.hash").await, "#moved");
    }
}

#[wasm_bindgen_test]
async fn a_button_inside_gets_a_click_but_not_the_end_of_a_drag() {
    let app = open("<button id=shut style='width: 100px; height: 100px'></button>").await;
    let clicks = app.run(|| signal(0));
    app.mount(|| {
        use_draggable(element("bar"));
        use_event_listener(element("shut"), EventType::CLICK, move |_| {
            clicks.update(|n| *n += 1)
        })
    });
    drag((20, 20), (60, 60)).await;
    assert_eq!(clicks.get(), 0);
    user::strike("Enter", 13).await;
    assert_eq!(clicks.get(), 1);
    drag((20, 20), (22, 20)).await;
    assert_eq!(clicks.get(), 2);
}

#[wasm_bindgen_test]
async fn none_begins_in_a_text_box_or_a_child_that_stops_the_press() {
    for inside in [
        "<input value='some words'>",
        "<div contenteditable><b>some words</b></div>",
        "<div onpointerdown='event.stopPropagation()'>some words</div>",
    ] {
        let app = open(inside).await;
        let at = app.mount(|| use_draggable(element("bar")));
        drag((5, 8), (120, 8)).await;
        assert_eq!(of(*at), (0.0, 0.0, false), "{inside}");
        assert_ne!(stage::text("String(getSelection())").await, "", "{inside}");
    }
}

#[wasm_bindgen_test]
async fn of_two_draggables_the_inner_moves() {
    let app = open("").await;
    let [outer, inner] = ["panel", "bar"].map(|id| app.run(|| use_draggable(element(id))));
    drag((50, 50), (70, 50)).await;
    assert_eq!((outer.x.get(), inner.x.get()), (0.0, 20.0));
}

#[wasm_bindgen_test]
async fn an_effect_can_keep_it_in_bounds() {
    let app = open("").await;
    let at = app.run(|| use_draggable(element("bar")));
    app.run(|| effect(move || at.x.set(at.x.get().min(100.0))));
    hold((50, 50)).await;
    pull((350, 50)).await;
    assert_eq!(at.x.get(), 100.0);
    pull((90, 50)).await;
    release((90, 50)).await;
    assert_eq!(at.x.get(), 40.0);
}

#[wasm_bindgen_test]
async fn a_new_target_or_an_unmount_ends_it_and_lets_the_pointer_go() {
    let app = open("").await;
    let target = app.run(|| signal(element("bar")));
    let at = app.mount(|| use_draggable(target));
    hold((50, 50)).await;
    batch(|| {
        target.set(element("panel"));
        assert!(!at.is_dragging.get());
    });
    release((50, 50)).await;

    hold((50, 150)).await;
    pull((60, 150)).await;
    assert_eq!(page::eval("panel.hasPointerCapture(1)").await, true);
    at.unmount();
    assert_eq!(page::eval("panel.hasPointerCapture(1)").await, false);
    assert_eq!(stage::window_listeners().await, [""; 0]);
    assert_eq!(page::listeners("panel").await, [""; 0]);
    release((60, 150)).await;
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn it_goes_on_when_what_was_pressed_is_removed() {
    let app = open("<div id=grip style='height: 100px'></div>").await;
    let at = app.mount(|| use_draggable(element("bar")));
    hold((50, 50)).await;
    pull((60, 50)).await;
    element("grip").remove();
    pull((300, 50)).await;
    pull((450, 50)).await;
    release((450, 50)).await;
    assert_eq!(of(*at), (400.0, 0.0, false));
}
