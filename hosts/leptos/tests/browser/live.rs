//! Leptos's signals as arguments, and ours in `bind:`.

use composables::{computed, on_mounted, watch};
use composables_leptos::{bind, use_composable, use_live};
use leptos::prelude::*;
use leptos::web_sys::HtmlInputElement;
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{Stage, log, note, settle};

#[wasm_bindgen_test]
async fn a_live_argument_is_not_computed_for_a_row_that_the_write_removes() {
    let items = RwSignal::new(vec!["a", "b"]);
    let row = move |at: usize| {
        let item = use_live(Signal::derive(move || items.read()[at]));
        use_composable(|| watch(item, move |_, _| note(item.get())));
    };
    let view =
        move || view! { <For each=move || 0..items.read().len() key=|at| *at children=row/> };
    let page = Stage::new().show(view).await;
    items.set(vec!["c"]);
    assert_eq!(log().await, "c");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_memo_of_our_values_reaches_our_effect_as_a_live_argument() {
    let stage = Stage::new();
    let n = stage.signal(1);
    let view = move || {
        let double = use_live(Memo::new(move |_| n.get() * 2));
        use_composable(|| composables::effect(move || note(double.get())));
    };
    let page = stage.show(view).await;
    for value in [2, 3] {
        n.set(value);
        settle().await;
    }
    assert_eq!(log().await, "2, 4, 6");
    page.close().await;
    n.set(4);
    assert_eq!(log().await, "");
}

#[wasm_bindgen_test]
async fn a_live_argument_made_inside_the_setup_follows_and_lasts_for_its_cleanups() {
    let stage = Stage::new();
    let (n, shown) = (stage.signal(1), stage.signal(true));
    let part = move || {
        use_composable(|| {
            let double = use_live(Signal::derive(move || n.get() * 2));
            composables::effect(move || note(double.get()));
            composables::on_cleanup(move || note(format!("left {:?}", double.try_get())));
        });
    };
    let page = stage.show(move || move || shown.get().then(part)).await;
    n.set(2);
    assert_eq!(log().await, "2, 4");
    shown.set(false);
    assert_eq!(log().await, "left Some(4)");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_handle_is_a_live_argument() {
    fn use_double(n: impl Into<composables::ReadSignal<i32>>) -> composables::ReadSignal<i32> {
        let n = n.into();
        computed(move || n.get() * 2)
    }
    let stage = Stage::new();
    let n = stage.signal(1);
    let view = move || {
        let double = use_composable(|| use_double(n));
        let fourfold = use_composable(|| use_double(double));
        move || fourfold.get()
    };
    let page = stage.show(view).await;
    n.set(3);
    settle().await;
    assert_eq!(page.text(), "12");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_live_node_ref_is_filled_by_the_time_of_on_mounted() {
    let view = || {
        let node_ref = NodeRef::<leptos::html::P>::new();
        let element = use_live(node_ref);
        use_composable(|| on_mounted(move || note(element.get().unwrap().is_connected())));
        view! { <p node_ref=node_ref/> }
    };
    let page = Stage::new().show(view).await;
    assert_eq!(log().await, "true");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_checkbox_and_a_radio_group_are_bound_both_ways() {
    let stage = Stage::new();
    let (agreed, size) = (stage.signal(false), stage.signal(String::from("s")));
    let view = move || {
        view! {
            <input id="agreed" type="checkbox" bind:checked=bind(agreed)/>
            <input id="s" type="radio" value="s" bind:group=bind(size)/>
            <input id="m" type="radio" value="m" bind:group=bind(size)/>
        }
    };
    let page = stage.show(view).await;
    let checked = || {
        ["#agreed", "#s", "#m"]
            .map(|id| page.find(id).unchecked_into::<HtmlInputElement>().checked())
    };
    page.find("#agreed").click();
    page.find("#m").click();
    settle().await;
    assert_eq!((agreed.get(), size.get()), (true, "m".into()));
    assert_eq!(checked(), [true, false, true]);

    agreed.set(false);
    size.set("s".into());
    settle().await;
    assert_eq!(checked(), [false, true, false]);
    page.close().await;
}
