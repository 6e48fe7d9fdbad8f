use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_futures::JsFuture;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};
use crate::user::{Payload, drop_files};

/// `zone` is 300 high: `child`, `field`, and then itself.
const ZONE: &str = "<div id=zone style='height: 300px'><div id=child style='height: 100px'></div>
    <textarea id=field style='display: block; height: 100px'></textarea></div>
    <div id=beside style='height: 100px'></div>";

fn names(zone: DropZone) -> Vec<String> {
    zone.files.get().iter().map(web_sys::File::name).collect()
}

#[wasm_bindgen_test]
async fn each_drop_gives_its_files_which_can_be_read() {
    let app = stage::open(ZONE).await;
    let drops = app.run(|| signal(Vec::new()));
    let options =
        DropZoneOptions::new().on_drop(move |files| drops.update(|it| it.push(files.len())));
    let zone = app.mount(|| use_drop_zone_with(element("zone"), options));

    drop_files(10, 250, &["README.md", "Cargo.toml"]).await;
    assert_eq!(names(*zone), ["README.md", "Cargo.toml"]);
    drop_files(10, 50, &["LICENSE-MIT"]).await;
    let text = JsFuture::from(zone.files.get()[0].text()).await.unwrap();
    assert_eq!(text, include_str!("../../LICENSE-MIT"));
    assert_eq!((drops.get(), zone.is_over.get()), (vec![2, 1], false));

    zone.unmount();
    assert_eq!(page::listeners("zone").await, [""; 0]);
    assert_eq!(page::listeners("child").await, [""; 0]);
}

#[wasm_bindgen_test]
async fn it_does_not_flicker_over_children_in_a_shadow_root_or_not() {
    let app = stage::open(ZONE).await;
    stage::run("child.attachShadow({ mode: 'open' }).innerHTML = `<div style='height: 50px'></div>`.repeat(2)").await;
    let seen = app.run(|| signal(Vec::new()));
    app.mount(|| {
        let zone = use_drop_zone(element("zone"));
        watch(zone.is_over, move |&now, _| {
            seen.update(|seen| seen.push(now))
        })
    });
    let files = Payload::files(&["README.md"]);
    files.step("dragEnter", (10, 350)).await;
    for y in [250, 20, 70, 250, 150, 20, 350, 20] {
        files.step("dragOver", (10, y)).await;
    }
    assert_eq!(seen.get(), [true, false, true]);
    files.step("drop", (10, 20)).await;
}

#[wasm_bindgen_test]
async fn a_drag_that_leaves_the_window_ends_even_if_the_child_under_it_was_removed() {
    for script in ["", "child.remove()", "zone.remove()"] {
        let app = stage::open(ZONE).await;
        let zone = app.mount(|| use_drop_zone(element("zone")));
        let files = Payload::files(&["README.md"]);
        files.step("dragEnter", (10, 50)).await;
        assert!(zone.is_over.get());
        stage::run(script).await;
        files.step("dragOver", (-10, 50)).await;
        assert!(!zone.is_over.get(), "{script}");
        files.step("dragCancel", (-10, 50)).await;
    }
}

#[wasm_bindgen_test]
async fn text_is_left_to_the_page() {
    let app = stage::open(ZONE).await;
    let zone = app.mount(|| use_drop_zone(element("zone")));
    drop_files(10, 50, &["README.md"]).await;

    let text = Payload::text("hello");
    text.step("dragEnter", (10, 150)).await;
    assert!(!zone.is_over.get());
    text.drop_at((10, 150)).await;
    assert_eq!(stage::text("field.value").await, "hello");
    assert_eq!(names(*zone), ["README.md"]);
}

#[wasm_bindgen_test]
async fn of_two_zones_the_inner_gets_the_files() {
    let app = stage::open(ZONE).await;
    let [outer, inner, twin] =
        ["zone", "child", "child"].map(|id| app.run(|| use_drop_zone(element(id))));
    let files = Payload::files(&["README.md"]);
    files.step("dragEnter", (10, 50)).await;
    assert!(outer.is_over.get() && inner.is_over.get());
    files.drop_at((10, 50)).await;
    assert_eq!(
        [outer, inner, twin].map(|zone| names(zone).len()),
        [0, 1, 1]
    );
    assert!(!outer.is_over.get() && !inner.is_over.get());
}

#[wasm_bindgen_test]
async fn a_child_that_stops_the_drop_keeps_it_and_the_drag_still_ends() {
    let app = stage::open(ZONE).await;
    stage::run(
        "child.ondragenter = child.ondragover = child.ondrop = event => event.stopPropagation()",
    )
    .await;
    let zone = app.mount(|| use_drop_zone(element("zone")));
    let files = Payload::files(&["README.md"]);
    files.step("dragEnter", (10, 50)).await;
    assert!(zone.is_over.get());
    files.drop_at((10, 50)).await;
    assert_eq!((zone.is_over.get(), names(*zone).len()), (false, 0));
}

#[wasm_bindgen_test]
async fn it_moves_with_a_live_target_and_a_drop_may_unmount_it() {
    let app = stage::open(ZONE).await;
    let target = app.run(|| signal(element("zone")));
    let zone = app.mount(|| {
        let component = Scope::current();
        use_drop_zone_with(
            target,
            DropZoneOptions::new().on_drop(move |_| component.dispose()),
        )
    });
    let files = Payload::files(&["README.md"]);
    files.step("dragEnter", (10, 50)).await;
    batch(|| {
        assert!(zone.is_over.get());
        target.set(element("beside"));
        assert!(!zone.is_over.get());
    });
    files.drop_at((10, 350)).await;
    assert_eq!(page::listeners("beside").await, [""; 0]);
    stage::assert_no_errors().await;
}
