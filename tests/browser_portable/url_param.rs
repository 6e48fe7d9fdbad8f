use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, eval};
use crate::stage::{self, text};

/// A new app, at a new entry of the history whose address ends in `end`.
async fn open_at(end: &str) -> App {
    let app = stage::open("").await;
    eval(&format!(
        "history.pushState({{ of: 'a router' }}, '', location.pathname + '{end}');
         globalThis.first = navigation.currentEntry.index"
    ))
    .await;
    app
}

async fn address() -> String {
    text("location.search + location.hash").await
}

async fn entries_added() -> String {
    text("navigation.entries().length - 1 - first").await
}

/// Ends in a later task than the move, as a user's next click would.
async fn go(steps: i8) {
    let script = format!(
        "new Promise((done, fail) => {{
             addEventListener('popstate', () => setTimeout(done), {{ once: true }});
             setTimeout(fail, 10000, 'the history has no entry at {steps}');
             history.go({steps})
         }})"
    );
    eval(&script).await;
}

#[wasm_bindgen_test]
async fn one_batch_is_one_entry_and_back_and_forward_move_both_values_at_once() {
    let app = open_at("?keep=%7e&page=2#a?b").await;
    let (page, sort) = app.run(|| (use_url_param("page", 1), use_url_param("sort", 'a')));
    let seen = app.run(|| stored(Vec::new()));
    app.run(|| {
        watch((page, sort), move |new, _| {
            seen.update(|all| all.push(*new))
        })
    });

    batch(|| {
        page.set(3);
        sort.set('z');
    });
    assert_eq!(address().await, "?keep=%7e&page=3&sort=z#a?b");
    assert_eq!(entries_added().await, "1");
    assert_eq!(text("history.state.of").await, "a router");

    go(-1).await;
    go(1).await;
    assert_eq!(seen.get(), [(3, 'z'), (2, 'a'), (3, 'z')]);
    assert_eq!(entries_added().await, "1");
}

#[wasm_bindgen_test]
async fn what_effects_make_of_a_write_is_in_its_entry() {
    let app = open_at("?page=5").await;
    let (page, search) = app.run(|| (use_url_param("page", 1), use_url_param("q", String::new())));
    app.run(|| watch(search, move |_, _| page.set(1)));
    search.set("milk".into());
    assert_eq!(address().await, "?q=milk");
    assert_eq!(entries_added().await, "1");
}

#[wasm_bindgen_test]
async fn no_entry_is_added_for_no_change_or_with_replace() {
    let app = open_at("?page=abc#top").await;
    let page = app.run(|| use_url_param("page", 1));
    assert_eq!((page.get(), address().await), (1, "?page=abc#top".into()));
    page.set(1);
    batch(|| {
        page.set(2);
        page.set(1);
    });
    assert_eq!(text("location.href.split('/').pop()").await, "#top");

    let options = UrlParamOptions::new().replace(true);
    app.run(|| use_url_param_with("page", 1, options)).set(4);
    assert_eq!((page.get(), address().await), (4, "?page=4#top".into()));
    assert_eq!(entries_added().await, "0");
}

/// Goes back to an entry whose page is too high, and `when` says when an effect corrects that.
async fn back_is_not_trapped(when: fn(Box<dyn FnOnce()>)) {
    let app = open_at("?page=50").await;
    let page = app.run(|| use_url_param("page", 1));
    page.set(2);
    app.run(|| {
        effect(move || {
            if page.get() > 9 {
                when(Box::new(move || page.set(9)));
            }
        })
    });
    go(-1).await;
    assert_eq!(address().await, "?page=9");
    assert_eq!(text("navigation.currentEntry.index - first").await, "0");
    go(1).await;
    assert_eq!(page.get(), 2);

    page.set(3);
    assert_eq!(entries_added().await, "2");
}

#[wasm_bindgen_test]
async fn an_effect_that_corrects_an_old_entry_does_not_trap_back() {
    back_is_not_trapped(|correct| correct()).await;
}

#[wasm_bindgen_test]
async fn a_correction_after_the_effects_does_not_trap_back() {
    back_is_not_trapped(|correct| composables::after_effects(correct)).await;
}

/// That is where a framework such as Leptos runs its own effects.
#[wasm_bindgen_test]
async fn a_correction_in_a_microtask_does_not_trap_back() {
    back_is_not_trapped(|correct| wasm_bindgen_futures::spawn_local(async { correct() })).await;
}

#[wasm_bindgen_test]
async fn odd_characters_mean_the_same_to_the_browser_under_any_base() {
    let app = open_at("").await;
    eval("stage.innerHTML = '<base href=/elsewhere/>'").await;
    let (path, odd) = (text("location.pathname").await, "a&b=c #?+%2F'é😀");
    let param = app.run(|| use_url_param(odd, String::new()));
    param.set(odd.into());
    let read = text("[...new URLSearchParams(location.search)]").await;
    assert_eq!(read, format!("{odd},{odd}"));
    assert_eq!(text("location.pathname + location.hash").await, path);
    assert_eq!(param.get(), odd);
}

#[wasm_bindgen_test]
async fn a_routers_change_is_followed_and_kept_even_inside_a_batch() {
    let app = open_at("").await;
    let page = app.run(|| use_url_param("page", 1));
    eval("history.pushState(null, '', '?page=7')").await;
    assert_eq!(page.get(), 7);

    batch(|| {
        page.set(8);
        js_sys::eval("history.replaceState(null, '', '?tab=2&page=7')").unwrap();
        assert_eq!(page.get(), 8);
    });
    assert_eq!(address().await, "?tab=2&page=8");
}

#[wasm_bindgen_test]
async fn a_browser_that_tells_of_no_such_change_still_loses_nothing() {
    let app = open_at("").await;
    eval("globalThis.real = navigation; window.navigation = undefined").await;
    let page = app.run(|| use_url_param("page", 1));
    eval("window.navigation = real; history.pushState(null, '', '?tab=2')").await;
    page.set(3);
    assert_eq!(address().await, "?tab=2&page=3");
    go(-1).await;
    assert_eq!(page.get(), 1);
}

#[wasm_bindgen_test]
async fn a_write_that_the_browser_refuses_keeps_its_value_and_goes_with_the_next() {
    let app = open_at("").await;
    let (page, tab) = app.run(|| (use_url_param("page", 1), use_url_param("tab", 1)));
    eval("history.pushState = () => { throw new DOMException('too often', 'SecurityError') }")
        .await;
    page.set(2);
    eval("delete history.pushState").await;
    assert_eq!((page.get(), address().await), (2, String::new()));
    tab.set(3);
    assert_eq!(address().await, "?page=2&tab=3");
}

#[wasm_bindgen_test]
async fn a_write_in_the_batch_that_unmounts_lands_and_the_listener_is_shared() {
    let app = open_at("").await;
    let [first, second] = [(); 2].map(|()| app.mount(|| use_url_param("page", 1)));
    assert_eq!(stage::window_listeners().await, ["popstate"]);
    assert_eq!(page::listeners("navigation").await, ["currententrychange"]);

    first.unmount();
    batch(|| {
        second.set(2);
        second.unmount();
    });
    assert_eq!(address().await, "?page=2");
    assert_eq!(stage::window_listeners().await, [""; 0]);
    assert_eq!(page::listeners("navigation").await, [""; 0]);

    go(-1).await;
    assert_eq!(app.run(|| use_url_param("page", 1)).get(), 1);
}

#[wasm_bindgen_test]
async fn an_effect_of_back_may_end_the_app() {
    let app = open_at("").await;
    let page = app.run(|| use_url_param("page", 1));
    page.set(2);
    let (root, mut app) = (app.run(Scope::current), Some(app));
    root.run(|| watch(page, move |_, _| drop(app.take())));
    go(-1).await;
    assert!(root.is_disposed());
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_hosts_query_takes_the_pages_place() {
    let app = open_at("?page=2").await;
    let page = app.run(|| use_url_param("page", 1));
    HostWindow::of(&app).set_query("page=3");
    page.update(|page| *page += 1);
    assert_eq!((page.get(), address().await), (4, "?page=2".into()));
}
