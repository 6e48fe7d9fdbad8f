use composables::hooks::use_hover;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::stage::{self, element, move_mouse};
use crate::{page, user};

async fn open() -> App {
    let app = stage::open(
        "<div id=upper style='height: 100px'><div id=child style='height: 50px'></div></div>
         <div id=lower style='height: 100px'></div><div style='height: 2000px'></div>",
    )
    .await;
    move_mouse(400.0, 400.0).await;
    app
}

#[wasm_bindgen_test]
async fn it_holds_over_children_and_leaves_no_listener_behind() {
    let app = open().await;
    let seen = app.run(|| signal(Vec::new()));
    let component = app.mount(|| {
        watch(use_hover(element("upper")), move |&now, _| {
            seen.update(|seen| seen.push(now))
        })
    });
    for y in [80.0, 20.0, 80.0, 150.0, 20.0] {
        move_mouse(10.0, y).await;
    }
    assert_eq!(seen.get(), [true, false, true]);
    component.unmount();
    assert_eq!(page::listeners("upper").await, [""; 0]);
    assert_eq!(stage::window_listeners().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_new_target_is_known_at_once_even_inside_a_batch() {
    let app = open().await;
    move_mouse(10.0, 20.0).await;
    let target = app.run(|| signal(None));
    let hovered = app.mount(|| use_hover(target));
    batch(|| {
        for (id, expected) in [
            (Some("upper"), true),
            (Some("lower"), false),
            (Some("child"), true),
            (None, false),
        ] {
            target.set(id.map(element));
            assert_eq!(hovered.get(), expected, "{id:?}");
        }
    });
}

#[wasm_bindgen_test]
async fn it_ends_when_the_element_goes_from_under_a_still_mouse() {
    for script in [
        "upper.remove()",
        "lower.after(upper)",
        "upper.hidden = true",
        "scrollTo(0, 300)",
    ] {
        let app = open().await;
        let hovered = app.mount(|| use_hover(element("upper")));
        move_mouse(10.0, 20.0).await;
        assert!(hovered.get());
        stage::run(script).await;
        page::until(|| !hovered.get()).await;
    }
}

#[wasm_bindgen_test]
async fn a_replacement_under_a_still_mouse_is_hovered() {
    let app = open().await;
    let target = app.run(|| signal(element("upper")));
    let hovered = app.mount(|| use_hover(target));
    move_mouse(10.0, 20.0).await;
    element("upper").remove();
    target.set(element("lower"));
    page::until(|| hovered.get()).await;
}

#[wasm_bindgen_test]
async fn it_ends_when_the_mouse_leaves_the_window() {
    let app = open().await;
    let hovered = app.mount(|| use_hover(element("upper")));
    move_mouse(10.0, 20.0).await;
    assert!(hovered.get());
    move_mouse(-10.0, 20.0).await;
    assert!(!hovered.get());
}

#[wasm_bindgen_test]
async fn a_finger_does_not_hover() {
    let app = open().await;
    let hovered = app.mount(|| use_hover(element("upper")));
    user::touch("touchStart", &[(0, (10, 20))]).await;
    assert!(!hovered.get());
    user::touch("touchEnd", &[]).await;
    assert!(!hovered.get());
}
