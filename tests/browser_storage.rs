//! `use_local_storage`, on a browser's `localStorage`.

#![cfg(all(feature = "storage", target_family = "wasm"))]

#[path = "browser/page.rs"]
mod page;

use std::io::ErrorKind;
use std::time::Duration;

use composables::hooks::{
    LocalStorageOptions, Storage, StorageError, use_local_storage, use_local_storage_with,
    use_session_storage,
};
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

fn item(items: &web_sys::Storage, name: &str) -> Option<String> {
    items.get_item(name).unwrap()
}

#[wasm_bindgen_test]
fn what_the_app_has_not_seen_is_set_aside_and_the_newest_five_are_kept() {
    let (items, app) = (empty_items(), App::new());
    let count = app.mount(|| use_local_storage("count", 0));
    // A page's own script sends no event.
    for n in 1..=7 {
        items.set_item("count", &n.to_string()).unwrap();
        count.value.set(-n);
    }
    let copies = [2, 3, 7].map(|n| item(&items, &format!("count.outside-{n}.bak")));
    assert_eq!(copies, [None, Some("3".into()), Some("7".into())]);
    assert_eq!(
        (items.length(), item(&items, "count")),
        (Ok(6), Some("-7".into()))
    );

    count.remove();
    assert_eq!(items.length(), Ok(0));
}

#[wasm_bindgen_test]
fn old_copies_give_way_when_the_quota_is_full() {
    let (items, app) = (empty_items(), App::new());
    let text = app.mount(|| use_local_storage("text", String::new()));
    let large = |letter: char| letter.to_string().repeat(1_500_000);
    for letter in 'a'..='e' {
        items
            .set_item("text", &format!("{:?}", large(letter)))
            .unwrap();
        text.value.set(large(letter.to_ascii_uppercase()));
        assert_eq!(text.error.get(), None);
    }
    assert!(item(&items, "text.outside-5.bak") == Some(format!("{:?}", large('e'))));
    items.clear().unwrap();
}

#[wasm_bindgen_test]
async fn what_was_followed_needs_no_copy_and_remove_leaves_none() {
    let (items, app) = (empty_items(), App::new());
    let prefs = app.mount(|| use_local_storage("prefs", Prefs::default()));
    let follows = async |size: u32, extra: &str| {
        let script = format!(r#"localStorage.setItem('prefs', '{{"size": {size}{extra}}}')"#);
        page::in_second_page(&script).await;
        page::until(|| prefs.value.get().size == size).await;
    };
    follows(1, "").await;
    prefs.value.update(|prefs| prefs.size = 2);
    assert_eq!(items.length(), Ok(1));
    follows(3, r#", "retired": 1"#).await;
    prefs.remove();
    assert_eq!(items.length(), Ok(0));
}

#[wasm_bindgen_test]
async fn another_pages_change_is_merged_with_one_that_waits() {
    let (items, app) = (empty_items(), App::new());
    let options = LocalStorageOptions::new()
        .merge(true)
        .debounce(Duration::MAX);
    let prefs = app.mount(|| use_local_storage_with("prefs", Prefs::default(), options));
    prefs.value.update(|prefs| prefs.size = 2);
    // From a frame, since opening a tab would hide this one, and end the wait.
    page::eval(
        r#"new Promise(heard => {
            const frame = document.body.appendChild(document.createElement('iframe'));
            addEventListener('storage', () => heard(frame.remove()), { once: true });
            frame.contentWindow.localStorage.setItem('prefs', '{"name": "Ada"}');
        })"#,
    )
    .await;
    assert_eq!((prefs.value.get().size, prefs.saving.get()), (2, true));

    page::eval("dispatchEvent(new PageTransitionEvent('pagehide'))").await;
    assert_eq!(item(&items, "prefs").unwrap(), r#"{"name":"Ada","size":2}"#);
    assert_eq!(
        (&*prefs.value.get().name, prefs.saving.get()),
        ("Ada", false)
    );
    assert_eq!(items.length(), Ok(1));
}

#[wasm_bindgen_test]
async fn a_debounced_change_is_saved_when_the_page_is_hidden_and_no_listener_remains() {
    let (items, app, before) = (empty_items(), App::new(), page::listeners("window").await);
    let options = LocalStorageOptions::new().debounce(Duration::MAX);
    let count = app.mount(|| use_local_storage_with("count", 0, options));
    count.value.set(1);
    assert_eq!(item(&items, "count"), None);
    page::eval("document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))").await;
    assert_eq!(item(&items, "count").unwrap(), "1");

    count.value.set(2);
    count.unmount();
    assert_eq!(item(&items, "count").unwrap(), "2");
    assert_eq!(page::listeners("window").await, before);
}

#[cfg(feature = "watch")]
#[wasm_bindgen_test]
async fn following_can_be_turned_off() {
    let (items, app) = (empty_items(), App::new());
    let options = LocalStorageOptions::new().follow(false);
    let (count, other) = *app.mount(|| {
        (
            use_local_storage_with("count", 0, options),
            use_local_storage("other", 0),
        )
    });
    page::in_second_page("localStorage.setItem('count', 1); localStorage.setItem('other', 1)")
        .await;
    page::until(|| other.value.get() == 1).await;
    assert_eq!(count.value.get(), 0);
    count.value.set(2);
    assert_eq!(item(&items, "count.outside-1.bak").unwrap(), "1");
}

#[wasm_bindgen_test]
fn an_item_is_migrated_and_salvaged() {
    let (items, app, old) = (empty_items(), App::new(), r#"{"user":"Ada","size":"big"}"#);
    items.set_item("prefs", old).unwrap();
    let options = LocalStorageOptions::new()
        .salvage(true)
        .migrate(|json| json["name"] = json["user"].take());
    let prefs = app.mount(|| use_local_storage_with("prefs", Prefs::default(), options));
    assert_eq!(prefs.value.get().name, "Ada");
    assert!(prefs.error.get().unwrap().to_string().contains("`size`"));
    prefs.value.update(|prefs| prefs.size = 1);
    assert_eq!(item(&items, "prefs.1.bak").unwrap(), old);
}

#[wasm_bindgen_test]
fn a_session_is_kept_in_session_storage_except_in_a_test_app() {
    let (local, window) = (empty_items(), web_sys::window().unwrap());
    let session = window.session_storage().unwrap().unwrap();
    session.clear().unwrap();
    for expected in 0..2 {
        App::new().run(|| {
            let step = use_session_storage("step", 0);
            assert_eq!(step.value.get(), expected);
            assert_eq!(use_local_storage("step", -1).value.get(), -1);
            step.value.update(|n| *n += 1);
        });
    }
    composables::testing::app().run(|| use_session_storage("step", 0).value.set(9));
    assert_eq!(
        (item(&session, "step"), local.length()),
        (Some("2".into()), Ok(0))
    );
}
