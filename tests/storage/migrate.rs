//! `migrate(..)`.

use std::cell::Cell;
use std::rc::Rc;

use composables::hooks::{LocalStorageOptions, use_local_storage_with};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json, value::RawValue};

use crate::folder::{Folder, Prefs, prefs, saved};

fn rename(json: &mut Value, old: &str, new: &str) {
    if let Some(value) = json.as_object_mut().and_then(|all| all.remove(old)) {
        json[new] = value;
    }
}

fn options() -> LocalStorageOptions<Prefs> {
    LocalStorageOptions::new().migrate(|json| rename(json, "user", "name"))
}

#[test]
fn old_json_is_migrated_in_memory_and_saved_with_the_next_change() {
    let old = r#"{"user": "Ada"}"#;
    let folder = Folder::holding(old);
    let (app, stored) = folder.start(prefs("", 1), options());
    assert_eq!(
        (stored.value.get(), stored.error.get()),
        (prefs("Ada", 1), None)
    );
    drop(app);
    assert_eq!(folder.text("prefs.json"), old);

    let (app, stored) = folder.start(prefs("", 1), options());
    stored.value.update(|prefs| prefs.size = 2);
    drop(app);
    assert_eq!(folder.json(), json!({"name": "Ada", "size": 2}));
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn it_runs_once_for_each_read_and_only_the_first_callers_does() {
    let (folder, calls) = (Folder::new(), Rc::new(Cell::new(0)));
    let counting = || {
        let calls = calls.clone();
        LocalStorageOptions::new().migrate(move |_| calls.set(calls.get() + 1))
    };
    for expected in [0, 1, 2] {
        let (app, stored) = folder.start(0, counting());
        app.run(|| use_local_storage_with("prefs", 0, counting()));
        stored.value.update(|n| *n += 1);
        drop(app);
        assert_eq!(calls.get(), expected);
    }
}

#[test]
fn what_an_older_version_saves_meanwhile_is_migrated_and_merged() {
    let folder = Folder::holding(r#"{"user": "Ada", "size": 1}"#);
    let (app, stored) = folder.start(prefs("", 0), options().merge(true));
    folder.edit(r#"{"user": "Grace", "size": 1}"#);
    stored.value.update(|prefs| prefs.size = 2);
    app.block_on(saved(stored));
    assert_eq!(stored.value.get(), prefs("Grace", 2));
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn what_it_leaves_alone_keeps_its_digits_and_its_order() {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Exact {
        id: u128,
        renamed: u128,
        ordered: Box<RawValue>,
    }
    let (id, other) = (u128::MAX, u128::MAX / 3);
    let folder = Folder::holding(format!(
        r#"{{"id": {id}, "old": {other}, "ordered": {{"b":1,"a":2}}}}"#
    ));
    let options = LocalStorageOptions::new().migrate(|json| rename(json, "old", "renamed"));
    let (_app, stored) = folder.start(Exact::default(), options);
    let exact = stored.value.get();
    assert_eq!((exact.id, exact.renamed), (id, other));
    assert_eq!(exact.ordered.get(), r#"{"b":1,"a":2}"#);
}

#[test]
fn a_failure_says_whether_it_came_before_or_after() {
    let table = [
        ("{\n// mine\n}", "line 2 column 1 (JSON has no comments)"),
        (
            r#"{"user": 1}"#,
            "after `migrate`, at `name`: invalid type: integer `1`, expected a string",
        ),
    ];
    for (json, cause) in table {
        let folder = Folder::holding(json);
        let (app, stored) = folder.start(prefs("", 0), options());
        let error = stored.error.get().unwrap().to_string();
        assert!(error.ends_with(cause), "{error}");
        stored.value.set(prefs("new", 1));
        drop(app);
        assert_eq!(folder.text("prefs.json.1.bak"), json);
    }
}

#[test]
fn salvage_works_on_the_migrated_json() {
    let folder = Folder::holding(r#"{"user": "Ada", "size": "big"}"#);
    let (_app, stored) = folder.start(prefs("", 1), options().salvage(true));
    assert_eq!(stored.value.get(), prefs("Ada", 1));
}
