//! `use_local_storage`, on a browser's `localStorage`.

#![cfg(all(feature = "storage", target_family = "wasm"))]

#[path = "browser/page.rs"]
mod page;

use std::io::ErrorKind;

use composables::hooks::{Storage, StorageError, use_local_storage};
use composables::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Prefs {
    name: String,
    size: u32,
}

fn empty_items() -> web_sys::Storage {
    let items = web_sys::window().unwrap().local_storage().unwrap().unwrap();
    items.clear().unwrap();
    items
}

#[wasm_bindgen_test]
fn the_item_is_the_key_itself_and_holds_plain_json() {
    let (items, app) = (empty_items(), App::new());
    let prefs = app.mount(|| use_local_storage("My/Prefs", Prefs::default()));
    assert_eq!((items.length(), prefs.error.get()), (Ok(0), None));

    prefs.value.update(|prefs| prefs.name.push_str("Zoë"));
    let json = items.get_item("My/Prefs").unwrap().unwrap();
    assert_eq!(json, r#"{"name":"Zoë","size":0}"#);
    assert!(!prefs.saving.get());

    prefs.remove();
    assert_eq!(
        (items.length(), prefs.value.get()),
        (Ok(0), Prefs::default())
    );
}

#[wasm_bindgen_test]
fn a_folder_means_local_storage_and_a_test_app_leaves_it_alone() {
    let items = empty_items();
    composables::testing::app().run(|| {
        use_local_storage("count", 0).value.set(1);
        assert_eq!(items.length(), Ok(0));
        provide(Storage::for_app("notes"));
        use_local_storage("count", 0).value.set(2);
    });
    assert_eq!(items.get_item("count").unwrap().unwrap(), "2");
}

#[wasm_bindgen_test]
async fn the_value_follows_another_tab_and_writes_nothing_back() {
    let (items, app) = (empty_items(), App::new());
    let prefs = app.mount(|| use_local_storage("prefs", Prefs::default()));
    let size = move || prefs.value.with(|prefs| prefs.size);

    page::in_second_page(r#"localStorage.setItem('prefs', '{ "size": 3 }')"#).await;
    page::until(|| size() == 3).await;
    assert_eq!(
        items.get_item("prefs").unwrap().unwrap(),
        r#"{ "size": 3 }"#
    );

    page::in_second_page("localStorage.setItem('prefs', 'broken')").await;
    page::until(|| size() == 0 && prefs.error.get().is_some()).await;

    for wipe in ["localStorage.removeItem('prefs')", "localStorage.clear()"] {
        page::in_second_page(r#"localStorage.setItem('prefs', '{"size":4}')"#).await;
        page::until(|| size() == 4 && prefs.error.get().is_none()).await;
        page::in_second_page(wipe).await;
        page::until(|| size() == 0).await;
        assert_eq!(items.length(), Ok(0));
    }
}

#[wasm_bindgen_test]
async fn no_listener_remains_after_the_last_unmount() {
    let (app, before) = (App::new(), page::listeners("window").await);
    let [first, second] = [(); 2].map(|()| app.mount(|| use_local_storage("count", 0)));
    first.unmount();
    assert_eq!(page::listeners("window").await.len(), before.len() + 1);
    second.unmount();
    assert_eq!(page::listeners("window").await, before);
}

#[wasm_bindgen_test]
fn unreadable_data_is_set_aside_before_a_write() {
    let (items, app) = (empty_items(), App::new());
    items.set_item("count", "not json").unwrap();
    let count = app.mount(|| use_local_storage("count", 1));
    assert!(matches!(
        count.error.get(),
        Some(StorageError::Invalid { .. })
    ));

    count.value.set(2);
    assert_eq!(count.error.get(), None);
    assert_eq!(items.get_item("count.1.bak").unwrap().unwrap(), "not json");
}

#[wasm_bindgen_test]
fn a_full_quota_sets_error_and_keeps_both_values() {
    let (items, app) = (empty_items(), App::new());
    let text = app.mount(|| use_local_storage("text", String::new()));
    text.value.set("small".into());
    text.value.set("x".repeat(6 << 20));
    assert!(matches!(
        text.error.get(),
        Some(StorageError::Write {
            kind: ErrorKind::QuotaExceeded,
            ..
        })
    ));
    assert_eq!(text.value.with(String::len), 6 << 20);
    assert_eq!(items.get_item("text").unwrap().unwrap(), "\"small\"");

    text.value.set("fits".into());
    assert_eq!(text.error.get(), None);
}

#[wasm_bindgen_test]
fn unreadable_data_with_no_room_for_a_copy_is_not_replaced() {
    let (items, app) = (empty_items(), App::new());
    let precious = "?".repeat(3 << 20);
    items.set_item("count", &precious).unwrap();
    let count = app.mount(|| use_local_storage("count", 1));
    count.value.set(2);
    assert!(matches!(
        count.error.get(),
        Some(StorageError::Write { .. })
    ));
    drop(app);
    assert!(items.get_item("count").unwrap() == Some(precious));
    items.clear().unwrap();
}

/// A browser cannot turn storage off for a running page, so this does to the getter what it would.
#[wasm_bindgen_test]
fn disabled_storage_sets_error_and_the_value_still_works() {
    let getters = [
        (
            "throw new DOMException('denied', 'SecurityError')",
            "denied",
        ),
        ("return null", "turned off"),
    ];
    for (getter, cause) in getters {
        js_sys::eval(&format!(
            "window.original = Object.getOwnPropertyDescriptor(window, 'localStorage');
             Object.defineProperty(window, 'localStorage', {{ get() {{ {getter} }} }})"
        ))
        .unwrap();
        let (value, error) = App::new().run(|| {
            let count = use_local_storage("count", 1);
            count.value.set(2);
            (count.value.get(), count.error.get().unwrap())
        });
        js_sys::eval("Object.defineProperty(window, 'localStorage', original)").unwrap();
        assert_eq!(value, 2);
        assert!(matches!(error, StorageError::Unavailable { .. }));
        assert!(error.to_string().contains(cause), "{error}");
    }
}
