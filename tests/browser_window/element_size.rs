use composables::hooks::{ElementSize, use_element_size};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page;
use crate::stage::{self, element};

const BOXES: &str = "<div id=half style='width: 50%; height: 40px'></div>
    <div id=card style='width: 100.5px; height: 20px; padding: 5px; border: 1px solid'></div>";

fn of(size: ElementSize) -> (f64, f64) {
    (size.width.get(), size.height.get())
}

#[wasm_bindgen_test]
async fn it_is_known_at_once_and_the_first_report_changes_nothing() {
    for (html, expected) in [
        (BOXES, (112.5, 32.0)),
        (
            "<div id=card style='width: 80px; height: 20px; scale: 2'></div>",
            (80.0, 20.0),
        ),
        (
            "<div id=card style='width: 80px; height: 20px; writing-mode: vertical-rl'></div>",
            (80.0, 20.0),
        ),
        ("<svg id=card width=80 height=20></svg>", (80.0, 20.0)),
        (
            "<svg><rect id=card width=80 height=20 /></svg>",
            (80.0, 20.0),
        ),
        ("<div id=card hidden>text</div>", (0.0, 0.0)),
    ] {
        let app = stage::open(html).await;
        let size = app.mount(|| use_element_size(element("card")));
        assert_eq!(of(*size), expected, "{html}");
        page::settle().await;
        assert_eq!(of(*size), expected, "{html}");
    }
}

#[wasm_bindgen_test]
async fn an_inline_element_has_its_size() {
    let app = stage::open("<span id=card><img width=80 height=20></span>").await;
    let size = app.mount(|| use_element_size(element("card")));
    page::settle().await;
    assert_eq!(size.width.get(), 80.0);
}

#[wasm_bindgen_test]
async fn it_follows_its_style_and_its_removal_with_both_sides_together() {
    let app = stage::open(BOXES).await;
    let seen = app.run(|| signal(Vec::new()));
    app.mount(|| {
        let size = use_element_size(element("card"));
        watch((size.width, size.height), move |&now, _| {
            seen.update(|seen| seen.push(now))
        })
    });
    stage::run("card.style.padding = '10px'").await;
    stage::run("card.remove()").await;
    assert_eq!(seen.get(), [(122.5, 42.0), (0.0, 0.0)]);
}

#[wasm_bindgen_test]
async fn it_moves_with_a_live_target_even_inside_a_batch() {
    let app = stage::open(BOXES).await;
    let target = app.run(|| signal(None));
    let size = app.mount(|| use_element_size(target));
    target.set(Some(element("half")));
    stage::run("stage.style.width = '600px'").await;
    assert_eq!(of(*size), (300.0, 40.0));
    batch(|| {
        target.set(Some(element("card")));
        assert_eq!(of(*size), (112.5, 32.0));
        target.set(None);
        assert_eq!(of(*size), (0.0, 0.0));
    });
    assert_eq!(stage::count("spied.resized.size").await, 0);
}

#[wasm_bindgen_test]
async fn an_element_that_joins_the_page_later_is_measured_then() {
    let app = stage::open(BOXES).await;
    let card = element("card");
    card.remove();
    let size = app.mount(|| use_element_size(&card));
    assert_eq!(of(*size), (0.0, 0.0));
    element("stage").append_child(&card).unwrap();
    page::until(|| of(*size) == (112.5, 32.0)).await;
}

#[wasm_bindgen_test]
async fn a_change_of_size_may_unmount_the_last_user() {
    let app = stage::open(BOXES).await;
    app.mount(|| {
        let component = Scope::current();
        watch(use_element_size(element("card")).width, move |_, _| {
            component.dispose()
        })
    });
    stage::run("card.style.width = '10px'").await;
    assert_eq!(stage::count("spied.resized.size").await, 0);
    stage::run("card.style.width = '20px'").await;
    stage::assert_no_errors().await;
}
