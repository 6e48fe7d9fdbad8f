use composables::hooks::{
    IntersectionObserverOptions as Options, use_intersection_observer,
    use_intersection_observer_with,
};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};

/// `below` starts 400 pixels under the viewport, and is 200 high.
const PAGE: &str = "<div id=above style='height: 100px'></div><div style='height: 900px'></div>
    <div id=below style='height: 200px'></div><div style='height: 2000px'></div>";

#[wasm_bindgen_test]
async fn the_ratio_follows_a_scroll_into_view_and_out_again() {
    let app = stage::open(PAGE).await;
    let below = app.mount(|| use_intersection_observer(element("below")));
    for (scroll, expected) in [
        (0, (false, 0.0)),
        (450, (true, 0.25)),
        (500, (true, 0.5)),
        (700, (true, 1.0)),
        (1500, (false, 0.0)),
    ] {
        stage::scroll_to(scroll).await;
        page::until(|| (below.is_visible.get(), below.ratio.get()) == expected).await;
    }
}

#[wasm_bindgen_test]
async fn it_is_visible_from_exactly_the_threshold() {
    let app = stage::open(PAGE).await;
    let options = Options::new().threshold(0.7);
    let below = app.mount(|| use_intersection_observer_with(element("below"), options));

    stage::scroll_to(539).await;
    page::until(|| below.ratio.get() > 0.69).await;
    assert!(!below.is_visible.get());
    stage::scroll_to(540).await;
    page::until(|| below.is_visible.get()).await;
}

#[wasm_bindgen_test]
async fn a_margin_grows_the_view_of_a_scrolling_root() {
    let html = format!("<div id=list style='height: 100px; overflow: auto'>{PAGE}</div>");
    let app = stage::open(&html).await;
    let options = Options::new()
        .root(web_sys::Element::from(element("list")))
        .margin(1000);
    let below = app.mount(|| use_intersection_observer_with(element("below"), options));
    page::until(|| below.ratio.get() == 0.5).await;
}

#[wasm_bindgen_test]
async fn it_moves_with_a_live_target_and_leaves_no_observer_behind() {
    let app = stage::open(PAGE).await;
    let target = app.run(|| signal(Some(element("above"))));
    let seen = app.mount(|| use_intersection_observer(target));
    page::until(|| seen.is_visible.get()).await;

    target.set(None);
    assert_eq!((seen.is_visible.get(), seen.ratio.get()), (false, 0.0));
    assert_eq!(stage::count("spied.observers.size").await, 0);

    target.set(Some(element("above")));
    target.set(Some(element("below")));
    stage::scroll_to(700).await;
    page::until(|| seen.is_visible.get()).await;
    assert_eq!(stage::count("spied.observers.size").await, 1);

    seen.unmount();
    assert_eq!(stage::count("spied.observers.size").await, 0);
    stage::scroll_to(0).await;
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_new_target_is_not_visible_even_inside_the_batch_that_sets_it() {
    let app = stage::open(PAGE).await;
    let target = app.run(|| signal(Some(element("above"))));
    let seen = app.mount(|| use_intersection_observer(target));
    page::until(|| seen.is_visible.get()).await;
    batch(|| {
        target.set(Some(element("below")));
        assert_eq!((seen.is_visible.get(), seen.ratio.get()), (false, 0.0));
    });
}
