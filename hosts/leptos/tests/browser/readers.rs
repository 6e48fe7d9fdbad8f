//! Leptos's views, memos, effects and resources as readers of our values.

use composables::computed;
use futures::FutureExt;
use futures::channel::oneshot;
use leptos::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::browser;
use crate::page::{Stage, log, note, noted, settle};

#[wasm_bindgen_test]
async fn only_what_read_a_changed_value_runs_again() {
    let stage = Stage::new();
    let (a, b) = (stage.signal(1), stage.signal(1));
    let is_big = stage.make(|| computed(move || a.get() > 9));
    let view = move || {
        view! {
            {move || noted("a", a.get())} " "
            {move || noted("b", b.get())} " "
            {move || noted("big", is_big.get())}
        }
    };
    let page = stage.show(view).await;
    assert_eq!(log().await, "a, b, big");

    a.set(2);
    a.set(3);
    assert_eq!(log().await, "a");
    b.set(1);
    assert_eq!(log().await, "");
    a.set(10);
    assert_eq!(log().await, "a, big");
    assert_eq!(page.text(), "10 1 true");
    page.close().await;
    assert_eq!(stage.counts().dependencies, 1);
}

#[wasm_bindgen_test]
async fn a_branch_that_is_no_longer_taken_is_neither_followed_nor_computed() {
    let stage = Stage::new();
    let (a, b, side) = (stage.signal(1), stage.signal(10), RwSignal::new('a'));
    let double = stage.make(|| computed(move || noted("double", a.get() * 2)));
    let text = move || match noted("view", side.get()) {
        'a' => double.get(),
        'b' => b.get(),
        _ => 0,
    };
    let page = stage.show(move || text).await;
    side.set('b');
    assert_eq!(log().await, "view, double, view");
    a.set(2);
    assert_eq!(log().await, "");

    side.set('-');
    assert_eq!(log().await, "view");
    b.set(20);
    assert_eq!(log().await, "");
    side.set('b');
    settle().await;
    b.set(30);
    assert_eq!(
        (log().await, page.text()),
        ("view, view".into(), "30".into())
    );
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_show_removes_its_children_before_they_can_see_the_change() {
    let stage = Stage::new();
    let user = stage.signal(Some("Ada"));
    let is_known = stage.make(|| computed(move || user.get().is_some()));
    let length = stage.make(|| computed(move || user.get().unwrap().len()));
    let view = move || {
        view! {
            <Show when=move || is_known.get()>
                {move || user.get().unwrap()} {move || length.get()}
            </Show>
        }
    };
    let page = stage.show(view).await;
    for (name, text) in [
        (Some("Grace"), "Grace5"),
        (None, ""),
        (Some("Al"), "Al2"),
        (None, ""),
    ] {
        user.set(name);
        settle().await;
        assert_eq!(page.text(), text);
    }
    page.close().await;
}

#[wasm_bindgen_test]
async fn an_effect_that_writes_what_it_read_runs_until_it_settles() {
    let stage = Stage::new();
    let (n, limit) = (stage.signal(0), stage.signal(2));
    let count_up = move || {
        let (now, limit) = (n.get(), limit.get());
        n.set(limit.min(now + 1));
        note(n.get());
    };
    let page = stage.show(move || _ = Effect::new(count_up)).await;
    assert_eq!(log().await, "1, 2, 2");
    limit.set(3);
    assert_eq!(log().await, "3, 3");
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_memo_is_lazy_and_fresh_at_once_and_an_effect_follows_it() {
    let stage = Stage::new();
    let (n, other) = (stage.signal(1), RwSignal::new(0));
    let half = stage.make(|| computed(move || n.get() / 2));
    let sum = Memo::new(move |_| noted("memo", half.get() + other.get()));
    let page = stage
        .show(move || _ = Effect::new(move || note(sum.get())))
        .await;
    assert_eq!(log().await, "memo, 0");

    n.set(0);
    assert_eq!(log().await, "");
    n.set(4);
    note("written");
    assert_eq!(sum.get_untracked(), 2);
    assert_eq!(log().await, "written, memo, 2");
    n.set(6);
    other.set(10);
    assert_eq!(log().await, "memo, 13");
    page.close().await;
}

#[wasm_bindgen_test]
async fn untracked_reads_and_actions_subscribe_nothing() {
    let stage = Stage::new();
    let n = stage.signal(1);
    let action = stage.make(|| composables::callback(move |()| n.get()));
    let text = move || {
        let reads = [n.peek(), untrack(|| n.get()), action.call(())];
        noted("view", reads.iter().sum::<i32>())
    };
    let page = stage.show(move || text).await;
    n.set(2);
    assert_eq!((log().await, page.text()), ("view".into(), "3".into()));
    page.close().await;
}

#[wasm_bindgen_test]
async fn resources_load_again_at_each_change() {
    let stage = Stage::new();
    let n = stage.signal(1);
    let tens = stage.make(|| computed(move || n.get() / 10));
    let view = move || {
        let keyed = Resource::new(move || n.get(), |n| async move { n });
        let local = LocalResource::new(move || async move {
            leptos::task::tick().await;
            noted("load", tens.get())
        });
        view! { <Suspense>{move || keyed.get()} " " {move || local.get()}</Suspense> }
    };
    let page = stage.show(view).await;
    assert_eq!(log().await, "load");
    for (value, loads, text) in [(2, "", "2 0"), (10, "load", "10 1"), (20, "load", "20 2")] {
        n.set(value);
        assert_eq!((log().await, page.text()), (loads.into(), text.into()));
    }
    page.close().await;
}

#[wasm_bindgen_test]
async fn a_suspend_follows_what_it_read_even_if_that_changed_while_it_waited() {
    let stage = Stage::new();
    let n = stage.signal(1);
    let (open, gate) = oneshot::channel::<()>();
    let gate = gate.shared();
    let text = move || {
        let gate = gate.clone();
        Suspend::new(async move {
            let n = n.get();
            _ = gate.await;
            n
        })
    };
    let page = stage.show(|| view! { <Suspense>{text}</Suspense> }).await;
    n.set(2);
    settle().await;
    open.send(()).unwrap();
    browser::until(|| page.text() == "2").await;

    // Enough for several sweeps, none of which may take the one that is still needed.
    for value in 3..200 {
        n.set(value);
        settle().await;
        assert_eq!(page.text(), value.to_string());
    }
    page.close().await;
    assert_eq!(stage.counts().dependencies, 0);
}

#[wasm_bindgen_test]
async fn readers_that_end_under_a_lasting_owner_do_not_pile_up() {
    let stage = Stage::new();
    let (n, lasting) = (stage.signal(1), Owner::new());
    let page = stage.show(move || move || n.get()).await;
    for _ in 0..1000 {
        let lasting = lasting.clone();
        ArcMemo::new(move |_| lasting.with(|| n.get())).get_untracked();
    }
    assert!(stage.counts().dependencies < 100);
    n.set(2);
    settle().await;
    assert_eq!(page.text(), "2");
    page.close().await;
}
