//! Parts that serde gives up in silence, where the default has nothing to fill them from.

use std::collections::BTreeMap;

use composables::hooks::{LocalStorageOptions, StorageError};
use serde::{Deserialize, Serialize};

use crate::folder::{Folder, Size, Value, saved};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Prefs<T> {
    #[serde(alias = "title")]
    name: String,
    #[serde(flatten)]
    inner: Option<T>,
}

fn empty<T>(name: &str) -> Prefs<T> {
    let name = name.to_owned();
    Prefs { name, inner: None }
}

#[track_caller]
fn loses<T: Value>(json: &str, default: T, cause: &str) -> T {
    let (value, error) = Folder::holding(json).open(default);
    let error = error.expect("an error");
    assert!(matches!(error, StorageError::Invalid { .. }), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
    value
}

#[test]
fn a_flattened_option_that_is_lost_sets_error_and_the_rest_is_kept() {
    for (json, cause) in [
        (r#"{"name": "a", "w": 9}"#, "`w`: missing field `h`"),
        (
            r#"{"title": "a", "h": 9, "gone": 1}"#,
            "`h`: missing field `w`",
        ),
        (r#"{"name": "a", "w": "wide", "h": 2}"#, "`w`: invalid type"),
    ] {
        assert_eq!(loses(json, empty::<Size>(""), cause), empty("a"));
    }

    let folder = Folder::holding(r#"{"name": "a", "w": 9}"#);
    let (app, prefs) = folder.start(empty::<Size>(""), LocalStorageOptions::new());
    prefs.value.set(empty("b"));
    app.block_on(saved(prefs));
    assert_eq!(folder.names(), ["prefs.json", "prefs.json.1.bak"]);
}

#[test]
fn so_does_one_in_a_list_or_map_or_of_another_shape() {
    #[derive(Clone, Serialize, Deserialize)]
    struct Loose {
        added: u8,
        any: serde_json::Value,
    }
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Server {
        Ssh { user: String },
    }
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Shape {
        Solid { w: u8, h: u8, added: u8 },
        Line { w: u8 },
    }
    let json = r#"{"7": [{"name": "a"}, {"name": "b", "w": 9}]}"#;
    loses(json, BTreeMap::<u128, Vec<Prefs<Size>>>::new(), "`w`");
    loses(r#"{"any": 1}"#, empty::<Loose>(""), "missing field `added`");
    loses(
        r#"{"kind": "Ssh"}"#,
        empty::<Server>(""),
        "missing field `user`",
    );
    loses(r#"[{"w": 9, "h": 8}]"#, Vec::<Shape>::new(), "`h`");
}

#[test]
fn an_option_that_was_none_is_no_loss_whatever_stands_beside_it() {
    for json in [r#"{"name": "a"}"#, r#"{"title": "a", "retired": {"w": 1}}"#] {
        let read = Folder::holding(json).open(empty::<Size>(""));
        assert_eq!(read, (empty("a"), None), "{json}");
    }
}
