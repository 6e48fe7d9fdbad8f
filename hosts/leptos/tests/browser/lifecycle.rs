//! When a composable is mounted and unmounted, and whose child it is.

use composables::{async_callback, computed, inject, mount, on_mounted, provide, signal, watch};
use composables_leptos::{scoped, use_composable};
use leptos::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{Stage, log, note, settle};

fn note_whether_shown(id: &'static str) {
    on_mounted(move || {
        note(format!(
            "{id} {}",
            document().get_element_by_id(id).is_some()
        ))
    });
}

#[component]
fn Theme() -> impl IntoView {
    *use_composable(|| inject().unwrap_or("none;"))
}

#[wasm_bindgen_test]
async fn on_mounted_finds_the_dom_at_first_and_in_a_later_branch() {
    let stage = Stage::new();
    let shown = stage.signal(false);
    let part = |id| {
        use_composable(|| note_whether_shown(id));
        view! { <p id=id/> }
    };
    let view =
        move || view! { {part("first")} <Show when=move || shown.get()>{part("later")}</Show> };
    let page = stage.show(view).await;
    assert_eq!(log().await, "first true");
    shown.set(true);
    assert_eq!(log().await, "later true");
    page.close().await;
}

#[wasm_bindgen_test]
async fn on_mounted_of_what_our_own_effect_mounts_waits_for_the_same_write_s_views() {
    let stage = Stage::new();
    let shown = stage.signal(false);
    let view = move || {
        use_composable(|| watch(*shown, |_, _| _ = mount(|| note_whether_shown("row"))));
        view! { <Show when=move || shown.get()><p id="row"/></Show> }
    };
    let page = stage.show(view).await;
    shown.set(true);
    assert_eq!(log().await, "row true");
    page.close().await;
}

#[wasm_bindgen_test]
async fn provide_reaches_siblings_unless_the_provider_is_scoped() {
    let provider = |theme: &'static str| {
        use_composable(|| provide(theme));
        view! { <Theme/> <Show when=|| true><Theme/></Show> }
    };
    let view = move || {
        view! {
            {scoped(|| view! { {scoped(|| provider("a;"))} <Theme/> })}
            {scoped(|| view! { {provider("b;")} <Theme/> })}
        }
    };
    let page = Stage::new().show(view).await;
    assert_eq!(page.text(), "a;a;none;b;b;b;");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_closure_that_runs_again_starts_from_its_parent_and_not_from_its_last_run() {
    let stage = Stage::new();
    let provides = stage.signal(true);
    let view = move || {
        use_composable(|| provide("outer;"));
        move || {
            if provides.get() {
                use_composable(|| provide("inner;"));
            }
            Theme()
        }
    };
    let page = stage.show(view).await;
    let counts = stage.counts();
    for (value, text) in [(false, "outer;"), (true, "inner;")] {
        provides.set(value);
        settle().await;
        assert_eq!(page.text(), text);
    }
    assert_eq!(stage.counts(), counts);
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_composable_used_inside_a_setup_is_its_child_and_provides_for_what_follows() {
    let view = || {
        use_composable(|| {
            provide("outer");
            use_composable(|| {
                note(inject().unwrap_or("none"));
                provide(7);
            });
        });
        use_composable(|| note(format!("{:?} {:?}", inject::<&str>(), inject::<i32>())));
    };
    let page = Stage::new().show(view).await;
    assert_eq!(log().await, r#"outer, Some("outer") Some(7)"#);
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_task_of_leptos_s_outlasts_the_component_and_hears_that_its_call_was_cancelled() {
    let stage = Stage::new();
    let shown = stage.signal(true);
    let part = || {
        let save = use_composable(|| async_callback(async |()| std::future::pending::<()>().await));
        leptos::task::spawn_local(async move { note(format!("{:?}", save.call(()).task().await)) });
    };
    let page = stage.show(move || move || shown.get().then(part)).await;
    assert_eq!(log().await, "");
    shown.set(false);
    assert_eq!(log().await, "Err(Cancelled)");
    page.close().await;
}

#[wasm_bindgen_test]
async fn leptos_s_cleanups_can_read_our_values_and_children_end_first() {
    fn part(name: &'static str) {
        let value = use_composable(|| {
            composables::on_cleanup(move || note(format!("our {name}")));
            signal(name)
        });
        on_cleanup(move || note(format!("their {}", value.get())));
    }
    let stage = Stage::new();
    let shown = stage.signal(true);
    let parent = || {
        part("parent");
        || part("child")
    };
    let page = stage.show(move || move || shown.get().then(parent)).await;
    shown.set(false);
    assert_eq!(
        log().await,
        "their child, our child, their parent, our parent"
    );
    page.close().await;
}

#[wasm_bindgen_test]
async fn an_old_view_under_a_transition_still_reads_what_has_ended() {
    let stage = Stage::new();
    let (id, tick) = (stage.signal(1), stage.signal(0));
    let before = stage.counts();
    let (arrive, arrived) = futures::channel::oneshot::channel::<()>();
    let arrived = futures::FutureExt::shared(arrived);
    let content = move || {
        let (id, arrived) = (id.get(), arrived.clone());
        Suspend::new(async move {
            if id == 2 {
                _ = arrived.await;
            }
            let own = use_composable(|| {
                composables::on_cleanup(move || note(format!("end {id}")));
                (signal(id), computed(move || id * 10))
            });
            move || match tick.get() {
                0 => format!("page {}", own.0.get()),
                tick => format!("page {}, {} at {tick}", own.0.get(), own.1.get()),
            }
        })
    };
    let page = stage
        .show(|| view! { <Transition>{content}</Transition> })
        .await;
    id.set(2);
    assert_eq!(
        (log().await, page.text()),
        ("end 1".into(), "page 1".into())
    );
    for n in 1..=3 {
        tick.set(n);
        settle().await;
        assert_eq!(page.text(), format!("page 1, 10 at {n}"));
    }

    arrive.send(()).unwrap();
    settle().await;
    assert_eq!(page.text(), "page 2, 20 at 3");
    page.close().await;
    assert_eq!(stage.counts(), before);
}

#[wasm_bindgen_test]
async fn two_roots_share_the_stores_of_one_app_and_end_apart() {
    #[composables::store]
    fn use_total() -> composables::Signal<i32> {
        signal(0)
    }
    let stage = Stage::new();
    let view = || {
        let total = use_composable(use_total);
        view! { <button on:click=move |_| total.update(|n| *n += 1)>{move || total.get()}</button> }
    };
    let (first, second) = (stage.show(view).await, stage.show(view).await);
    first.find("button").click();
    first.close().await;
    second.find("button").click();
    settle().await;
    assert_eq!(second.text(), "2");
    second.close().await;
}

#[wasm_bindgen_test]
async fn thousands_of_siblings_under_one_owner_come_and_go() {
    let stage = Stage::new();
    let before = stage.counts();
    let view = || {
        use_composable(|| provide("x"));
        (0..3000).map(|_| Theme()).collect_view()
    };
    let page = stage.show(view).await;
    assert_eq!(page.text(), "x".repeat(3000));
    page.close().await;
    assert_eq!(stage.counts(), before);
}
