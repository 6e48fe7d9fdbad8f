//! Files that an earlier version of the user's type wrote.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::folder::{Folder, prefs};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Settings {
    id: u128,
    window: Window,
    shortcuts: BTreeMap<String, String>,
    theme: Theme,
    timeout: Option<u32>,
    #[serde(default)]
    retries: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    greeting: Option<String>,
    #[serde(alias = "colour")]
    color: u8,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Window {
    width: u32,
    height: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Theme {
    Light { warmth: u8 },
    Dark { contrast: u8 },
}

fn default() -> Settings {
    Settings {
        id: 1,
        window: Window {
            width: 800,
            height: 600,
        },
        shortcuts: [("height".into(), "ctrl+h".into())].into(),
        theme: Theme::Light { warmth: 2 },
        timeout: Some(30),
        retries: 3,
        greeting: None,
        color: 7,
    }
}

fn read(json: &str) -> Settings {
    let (value, error) = Folder::holding(json).open(default());
    assert_eq!(error, None);
    value
}

#[test]
fn an_added_field_takes_the_defaults_value_and_keeps_the_rest() {
    let settings = read(&format!(
        r#"{{"id": {}, "window": {{"width": 5}}}}"#,
        u128::MAX
    ));
    let mut expected = default();
    (expected.id, expected.window.width) = (u128::MAX, 5);
    assert_eq!(settings, expected);
    assert_eq!(read(r#"{"window": { }}"#), default());
    assert_eq!(read("{}"), default());
}

#[test]
fn a_key_removed_from_a_map_stays_removed() {
    let settings = read(r#"{"shortcuts": {}, "window": {"width": 5}}"#);
    assert_eq!(settings.shortcuts, BTreeMap::new());
}

#[test]
fn another_variant_than_the_defaults_is_kept() {
    let settings = read(r#"{"theme": {"Dark": {"contrast": 9}}}"#);
    assert_eq!(settings.theme, Theme::Dark { contrast: 9 });
    assert_eq!(read(r#"{"theme": {"Light": {}}}"#), default());
}

#[test]
fn a_saved_none_stays_none_whether_it_was_written_or_skipped() {
    let mut with_greeting = default();
    with_greeting.greeting = Some("hello".into());
    let mut cleared = default();
    cleared.timeout = None;

    let folder = Folder::new();
    folder.save(with_greeting.clone(), cleared.clone());
    assert_eq!(folder.open(with_greeting), (cleared, None));
}

#[test]
fn a_field_under_its_alias_is_not_missing() {
    assert_eq!(read(r#"{"colour": 1}"#).color, 1);
}

#[test]
fn a_field_added_under_flatten_or_a_tag_is_filled_too() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Layout {
        Single { main: Window },
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        layout: Layout,
    }
    let flat = |width, height| Flat {
        layout: Layout::Single {
            main: Window { width, height },
        },
    };
    let folder = Folder::holding(r#"{"kind": "Single", "main": {"width": 5}}"#);
    assert_eq!(folder.open(flat(1, 2)), (flat(5, 2), None));
}

#[test]
fn a_field_added_to_the_items_of_a_list_has_no_default_and_is_named() {
    let folder = Folder::holding(r#"[{"name": "a"}]"#);
    let error = folder.open(vec![prefs("", 0)]).1.unwrap().to_string();
    assert!(error.contains("at `[0]`: missing field `size`"), "{error}");
}

#[test]
fn saving_over_an_older_file_leaves_no_copy() {
    let folder = Folder::holding(r#"{"name": "Ada"}"#);
    folder.save(prefs("", 0), prefs("Ada", 1));
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn a_member_that_the_type_does_not_know_is_set_aside_before_it_is_dropped() {
    let newer = r#"[{"name": "Ada", "size": 1, "from_a_newer_version": true}]"#;
    let folder = Folder::holding(newer);
    assert_eq!(folder.open(Vec::new()), (vec![prefs("Ada", 1)], None));
    folder.save(Vec::new(), vec![prefs("Ada", 2)]);
    assert_eq!(folder.text("prefs.json.1.bak"), newer);
}
