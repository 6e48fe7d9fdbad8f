use composables::hooks::use_media_query;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::{page, stage};

const WIDE: &str = "(min-width: 700px)";
const NARROW: &str = "(max-width: 400px)";

#[wasm_bindgen_test]
async fn it_follows_a_resize() {
    let app = stage::open("").await;
    let wide = app.mount(|| use_media_query(WIDE));
    assert!(wide.get());
    stage::resize(699, 600).await;
    page::until(|| !wide.get()).await;
    stage::resize(700, 600).await;
    page::until(|| wide.get()).await;
}

#[wasm_bindgen_test]
async fn a_live_query_changes_with_its_answer_and_leaves_no_listener_behind() {
    let app = stage::open("").await;
    let (query, seen) = app.run(|| (signal(WIDE.to_owned()), signal(Vec::new())));
    let component = app.mount(|| {
        watch((query, use_media_query(query)), move |now, _| {
            seen.update(|seen| seen.push(now.clone()));
        })
    });

    query.set(NARROW.into());
    assert_eq!(stage::followed_queries().await, [NARROW]);
    stage::resize(390, 600).await;
    page::until(|| seen.with(Vec::len) > 1).await;
    assert_eq!(seen.get(), [(NARROW.into(), false), (NARROW.into(), true)]);

    component.unmount();
    assert_eq!(stage::followed_queries().await, [""; 0]);
}

#[wasm_bindgen_test]
async fn a_query_that_does_not_parse_matches_nothing() {
    let app = stage::open("").await;
    assert!(!app.run(|| use_media_query("min-width: }")).get());
}
