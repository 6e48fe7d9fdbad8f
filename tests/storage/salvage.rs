//! `salvage(true)`.

use std::collections::BTreeMap;

use composables::hooks::{LocalStorageOptions, StorageError};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::folder::{Folder, Size, Value, prefs, saved, size};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Settings {
    name: String,
    window: Size,
    tags: Vec<String>,
    keys: BTreeMap<String, u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    greeting: Option<String>,
    #[serde(flatten)]
    server: Server,
    #[serde(flatten)]
    margin: Option<Size>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Server {
    Http { port: u16 },
    Ssh { user: String, retries: Option<u8> },
}

fn default() -> Settings {
    Settings {
        name: "default".into(),
        window: size(1, 2),
        tags: vec!["default".into()],
        keys: [("quit".into(), 1)].into(),
        greeting: Some("hello".into()),
        server: Server::Http { port: 80 },
        margin: Some(size(3, 4)),
    }
}

fn salvaged<T: Value>(json: &str, default: T) -> (T, String) {
    let folder = Folder::holding(json);
    let (_app, stored) = folder.start(default, LocalStorageOptions::new().salvage(true));
    let error = stored.error.get().expect("an error");
    assert!(matches!(error, StorageError::Invalid { .. }));
    (stored.value.get(), error.to_string())
}

#[test]
fn any_fields_that_cannot_be_read_take_their_defaults_and_are_named() {
    let good = json!({
        "name": "mine", "window": {"w": 9, "h": 8}, "tags": ["a"], "keys": {"quit": 7, "save": 6},
        "greeting": "hi", "kind": "Http", "port": 8080, "w": 5, "h": 6,
    });
    let fields = [
        "name",
        "window.w",
        "tags",
        "keys.quit",
        "greeting",
        "port",
        "h",
    ];
    let defaults = serde_json::to_value(default()).unwrap();
    for chosen in 1..1 << fields.len() {
        let bad = (0..fields.len())
            .filter(|at| chosen >> at & 1 == 1)
            .map(|at| fields[at]);
        let (mut stored, mut expected) = (good.clone(), good.clone());
        for field in bad.clone() {
            let pointer = format!("/{}", field.replace('.', "/"));
            *stored.pointer_mut(&pointer).unwrap() = json!(["a", -1]);
            *expected.pointer_mut(&pointer).unwrap() = defaults.pointer(&pointer).unwrap().clone();
        }
        let (value, error) = salvaged(&stored.to_string(), default());
        assert_eq!(serde_json::to_value(value).unwrap(), expected);
        let (_, lost) = error.split_once("kept all but").unwrap();
        for field in fields {
            let is_bad = bad.clone().any(|bad| bad == field);
            assert_eq!(lost.contains(&format!("`{field}`")), is_bad, "{error}");
        }
    }
}

#[test]
fn another_variant_than_the_defaults_is_kept() {
    let json = r#"{"kind": "Ssh", "name": 1, "user": "ada", "retries": "many"}"#;
    let (value, _) = salvaged(json, default());
    let (user, retries) = ("ada".to_owned(), None);
    assert_eq!(value.server, Server::Ssh { user, retries });

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    enum Theme {
        Light,
        Dark { depth: u8, tint: Option<u8> },
    }
    let (value, error) = salvaged(r#"{"Dark": {"depth": 3, "tint": "red"}}"#, Theme::Light);
    assert_eq!(
        value,
        Theme::Dark {
            depth: 3,
            tint: None
        }
    );
    assert!(error.ends_with("kept all but `Dark.tint`"), "{error}");
}

#[test]
fn a_map_loses_only_its_bad_entries() {
    let mut stored: BTreeMap<_, _> = (0..2000).map(|n| (n, json!({"w": n, "h": 0}))).collect();
    stored.extend([(7, json!({"w": "wide", "h": 0})), (1500, json!(null))]);
    let (value, error) = salvaged(&json!(stored).to_string(), BTreeMap::<u32, Size>::new());
    assert_eq!((value.len(), &value[&1999]), (1998, &size(1999, 0)));
    assert!(error.contains("`7`") && error.contains("`1500`"), "{error}");
}

#[test]
fn what_has_no_fields_to_keep_gives_the_default() {
    for (json, cause) in [
        (r#"{"name": "Ada", "#, "invalid JSON"),
        ("true", "invalid type"),
    ] {
        let (value, error) = salvaged(json, prefs("default", 1));
        assert_eq!(value, prefs("default", 1));
        assert!(error.contains(cause) && !error.contains("kept"), "{error}");
    }
}

#[test]
fn the_file_is_set_aside_before_the_next_write() {
    let json = r#"{"name": "Ada", "size": "big"}"#;
    let folder = Folder::holding(json);
    let (app, stored) = folder.start(prefs("", 1), LocalStorageOptions::new().salvage(true));
    assert_eq!(folder.names(), ["prefs.json"]);
    stored.value.update(|prefs| prefs.size += 1);
    app.block_on(saved(stored));
    assert_eq!(stored.error.get(), None);
    assert_eq!(folder.json(), json!({"name": "Ada", "size": 2}));
    assert_eq!(folder.text("prefs.json.1.bak"), json);
}

#[test]
fn a_merge_takes_what_can_be_salvaged_and_resets_nothing() {
    let folder = Folder::holding(r#"{"name": "mine", "window": {"w": 9, "h": 8}}"#);
    let options = LocalStorageOptions::new().salvage(true).merge(true);
    let (app, stored) = folder.start(default(), options);
    folder.edit(r#"{"name": "by hand", "window": {"w": "wide", "h": 8}}"#);
    stored.value.update(|settings| settings.window.h = 7);
    app.block_on(saved(stored));
    let Settings { name, window, .. } = stored.value.get();
    assert_eq!((&*name, window), ("by hand", size(9, 7)));
    assert_eq!(folder.names(), ["prefs.json", "prefs.json.1.bak"]);
}

stored! {
    struct Note { text: String, stars: u8 }
}

/// Notes of which each `nth` is bad.
fn notes(count: u32, length: usize, nth: u32) -> String {
    let note = |n: u32| {
        let stars = if n.is_multiple_of(nth) {
            json!("many")
        } else {
            json!(3)
        };
        (n, json!({ "text": "x".repeat(length), "stars": stars }))
    };
    json!(BTreeMap::from_iter((0..count).map(note))).to_string()
}

#[test]
fn a_large_map_keeps_every_good_entry() {
    for (count, length, nth) in [(1000, 670, 100), (3000, 1, 2)] {
        let (value, _) = salvaged(&notes(count, length, nth), BTreeMap::<u32, Note>::new());
        assert!(value.into_keys().eq((0..count).filter(|n| n % nth > 0)));
    }
}

#[test]
fn a_map_beside_large_or_repeated_fields_keeps_every_good_entry() {
    stored! {
        #[derive(Default)]
        struct Book { cover: String, title: String, notes: BTreeMap<u32, Note>, pages: u32 }
    }
    let (cover, notes) = ("x".repeat(700_000), notes(300, 1, 3));
    for title in [r#""title": "a""#, r#""title": "a", "title": "b""#] {
        let json = format!(r#"{{"cover": "{cover}", {title}, "notes": {notes}, "pages": 9}}"#);
        let (book, _) = salvaged(&json, Book::default());
        let kept = (book.cover.len(), &*book.title, book.notes.len(), book.pages);
        assert_eq!(kept, (700_000, "a", 200, 9));
    }
}

#[test]
fn a_flattened_option_of_another_variant_is_kept_beside_a_bad_field() {
    stored! {
        struct Account { size: u8, #[serde(flatten)] server: Option<Server> }
    }
    let default = Account {
        size: 1,
        server: Some(Server::Http { port: 80 }),
    };
    let (account, _) = salvaged(r#"{"user": "ada", "size": "big", "kind": "Ssh"}"#, default);
    let (user, retries) = ("ada".to_owned(), None);
    assert_eq!(account.server, Some(Server::Ssh { user, retries }));
}
