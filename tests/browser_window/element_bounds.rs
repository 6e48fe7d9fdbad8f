use composables::hooks::{ElementBounds, use_element_bounds};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};

const LIST: &str = "<div id=banner style='height: 50px'></div>
    <div id=list style='height: 200px; width: 400px; overflow: auto'>
        <div id=gap style='height: 100px'></div>
        <div id=row style='margin-left: 10.5px; width: 80px; height: 30px'></div>
        <div style='height: 2000px'></div>
    </div><div style='height: 2000px'></div>";

fn of(bounds: ElementBounds) -> [f64; 4] {
    [bounds.x, bounds.y, bounds.width, bounds.height].map(ReadSignal::get)
}

#[wasm_bindgen_test]
async fn it_follows_a_scroll_of_the_page_or_of_a_container_even_out_of_sight() {
    let app = stage::open(LIST).await;
    let row = app.mount(|| use_element_bounds(element("row")));
    assert_eq!(of(*row), [10.5, 150.0, 80.0, 30.0]);
    stage::scroll_to(20).await;
    assert_eq!(row.y.get(), 130.0);
    for scroll in [40, 500, 600] {
        stage::run(&format!("list.scrollTop = {scroll}")).await;
        assert_eq!(row.y.get(), f64::from(130 - scroll));
    }
}

#[wasm_bindgen_test]
async fn it_follows_a_scroll_inside_a_shadow_root() {
    let app = stage::open("<div id=host></div>").await;
    let script = format!(
        "host.attachShadow({{ mode: 'open' }}).innerHTML = `{LIST}`; host.shadowRoot.getElementById('row')"
    );
    let row = stage::find(&script).await;
    let row = app.mount(|| use_element_bounds(row));
    for scroll in [500, 600] {
        stage::run(&format!(
            "host.shadowRoot.getElementById('list').scrollTop = {scroll}"
        ))
        .await;
        assert_eq!(row.y.get(), f64::from(150 - scroll));
    }
}

#[wasm_bindgen_test]
async fn it_follows_what_moves_or_resizes_it() {
    let app = stage::open(LIST).await;
    let row = app.mount(|| use_element_bounds(element("row")));
    for (script, expected) in [
        ("banner.style.height = '51px'", [10.5, 151.0, 80.0, 30.0]),
        ("banner.style.height = '900px'", [10.5, 1000.0, 80.0, 30.0]),
        ("banner.remove()", [10.5, 100.0, 80.0, 30.0]),
        ("row.style.translate = '5px'", [15.5, 100.0, 80.0, 30.0]),
        ("row.style.width = '60px'", [15.5, 100.0, 60.0, 30.0]),
        ("gap.style.height = '190px'", [15.5, 190.0, 60.0, 30.0]),
        ("gap.style.height = '195px'", [15.5, 195.0, 60.0, 30.0]),
        ("gap.style.height = '185px'", [15.5, 185.0, 60.0, 30.0]),
        ("gap.style.height = '500px'", [15.5, 500.0, 60.0, 30.0]),
        ("gap.style.height = '20px'", [15.5, 20.0, 60.0, 30.0]),
        (
            "row.style.transition = 'scale 30ms'; row.style.scale = 0.5",
            [30.5, 27.5, 30.0, 15.0],
        ),
        ("row.remove()", [0.0; 4]),
    ] {
        // An observer's first report would notice any change.
        page::settle().await;
        page::settle().await;
        stage::run(script).await;
        page::until(|| of(*row) == expected).await;
    }
}

#[wasm_bindgen_test]
async fn it_follows_the_window_s_size() {
    let app = stage::open(
        "<div id=row style='position: fixed; right: 0; width: 50px; height: 5px'></div>",
    )
    .await;
    let row = app.mount(|| use_element_bounds(element("row")));
    let before = row.x.get();
    stage::resize(700, 600).await;
    page::until(|| row.x.get() == before - 100.0).await;
}

#[wasm_bindgen_test]
async fn it_moves_with_a_live_target_and_leaves_nothing_behind() {
    let app = stage::open(LIST).await;
    let target = app.run(|| signal(None));
    let bounds = app.mount(|| use_element_bounds(target));
    batch(|| {
        target.set(Some(element("row")));
        assert_eq!(bounds.y.get(), 150.0);
        target.set(None);
        assert_eq!(of(*bounds), [0.0; 4]);
        target.set(Some(element("gap")));
    });
    stage::scroll_to(20).await;
    assert_eq!(bounds.y.get(), 30.0);

    bounds.unmount();
    assert_eq!(
        stage::count("spied.observers.size + spied.resized.size").await,
        0
    );
    assert_eq!(stage::window_listeners().await, [""; 0]);
    stage::assert_no_errors().await;
}
