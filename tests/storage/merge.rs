//! `merge(true)`.

use std::collections::{BTreeMap, HashMap};

use composables::hooks::{LocalStorageOptions, Storage, use_local_storage_with};
use composables::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::folder::{Folder, prefs, saved};

fn merging<T: crate::folder::Value>() -> LocalStorageOptions<T> {
    LocalStorageOptions::new().merge(true)
}

#[test]
fn objects_merge_by_member_and_ours_wins_a_conflict() {
    let base = json!({"a": 1, "b": {"c": 1, "d": 1}, "list": [1]});
    let with = |changes: Value| {
        let mut all = base.as_object().unwrap().clone();
        all.extend(changes.as_object().unwrap().clone());
        all.retain(|_, value| !value.is_null());
        Value::Object(all)
    };
    // Ours, theirs, the result, and whether theirs is set aside. A null removes.
    let table = [
        (
            json!({"a": 2}),
            json!({"new": 3}),
            json!({"a": 2, "new": 3}),
            false,
        ),
        (
            json!({"a": 2}),
            json!({"b": null}),
            json!({"a": 2, "b": null}),
            false,
        ),
        (
            json!({"a": null}),
            json!({"list": []}),
            json!({"a": null, "list": []}),
            false,
        ),
        (json!({"a": 2}), json!({"a": 2}), json!({"a": 2}), false),
        (
            json!({"b": {"c": 2, "d": 1}}),
            json!({"b": {"c": 1}}),
            json!({"b": {"c": 2}}),
            false,
        ),
        (
            json!({"new": {"x": 1}}),
            json!({"new": {"y": 2}}),
            json!({"new": {"x": 1, "y": 2}}),
            false,
        ),
        (
            json!({"a": 2}),
            json!({"a": 3, "new": 3}),
            json!({"a": 2, "new": 3}),
            true,
        ),
        (
            json!({"a": null}),
            json!({"a": 3}),
            json!({"a": null}),
            true,
        ),
        (json!({"a": 2}), json!({"a": null}), json!({"a": 2}), true),
        (
            json!({"list": [1, 2]}),
            json!({"list": [0, 1]}),
            json!({"list": [1, 2]}),
            true,
        ),
    ];
    for (ours, theirs, result, is_set_aside) in table {
        let folder = Folder::holding(base.to_string());
        let (app, stored) = folder.start(Value::Null, merging());
        let (theirs, result) = (with(theirs).to_string(), with(result));
        folder.edit(&theirs);
        stored.value.set(with(ours));
        app.block_on(saved(stored));
        assert_eq!(
            (stored.value.get(), stored.error.get()),
            (result.clone(), None)
        );
        assert_eq!(folder.json(), result);
        assert_eq!(
            folder.copies(),
            Vec::from_iter(is_set_aside.then_some(theirs))
        );
    }
}

#[test]
fn a_field_that_was_filled_from_the_default_is_no_change_of_ours() {
    for folder in [Folder::new(), Folder::holding(r#"{"size": 1}"#)] {
        let (app, stored) = folder.start(prefs("default", 1), merging());
        folder.edit(r#"{"name": "by hand"}"#);
        stored.value.update(|prefs| prefs.size = 2);
        drop(app);
        assert_eq!(folder.json(), json!({"name": "by hand", "size": 2}));
        assert_eq!(folder.names(), ["prefs.json"]);
    }
}

#[test]
fn a_deleted_file_is_a_change_to_the_default() {
    let folder = Folder::holding(r#"{"name": "old", "size": 1}"#);
    let (app, stored) = folder.start(prefs("default", 1), merging());
    std::fs::remove_file(folder.file("prefs.json")).unwrap();
    stored.value.update(|prefs| prefs.size = 2);
    app.block_on(saved(stored));
    assert_eq!(stored.value.get(), prefs("default", 2));
}

#[test]
fn where_the_result_is_of_no_variant_ours_wins_and_theirs_is_set_aside() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    enum Theme {
        Light(u8),
        Dark(u8),
        Sepia(u8),
    }
    let folder = Folder::holding(r#"{"Light": 1}"#);
    let (app, stored) = folder.start(Theme::Light(0), merging());
    folder.edit(r#"{"Dark": 2}"#);
    stored.value.set(Theme::Sepia(3));
    app.block_on(saved(stored));
    assert_eq!(
        (stored.value.get(), folder.json()),
        (Theme::Sepia(3), json!({"Sepia": 3}))
    );
    assert_eq!(folder.copies(), [r#"{"Dark": 2}"#]);
}

#[test]
fn what_cannot_be_merged_in_is_set_aside_for_good() {
    let table = [
        ("{ broken", "old"),
        (r#"{"name": "new", "size": 1, "typo": 1}"#, "new"),
    ];
    for (theirs, name) in table {
        let folder = Folder::new();
        let (app, stored) = folder.start(prefs("old", 1), merging());
        folder.edit(theirs);
        stored.value.update(|prefs| prefs.size = 2);
        app.block_on(saved(stored));
        assert_eq!(stored.value.get(), prefs(name, 2));
        assert_eq!(folder.text("prefs.json.1.bak"), theirs);
    }
}

#[test]
fn large_numbers_pass_through_exactly() {
    let folder = Folder::new();
    let (app, stored) = folder.start(HashMap::<String, u128>::new(), merging());
    folder.edit(&format!(r#"{{"theirs": {}}}"#, u128::MAX));
    stored.value.set([("ours".into(), u128::MAX - 1)].into());
    app.block_on(saved(stored));
    let both = [("theirs".into(), u128::MAX), ("ours".into(), u128::MAX - 1)];
    assert_eq!(stored.value.get(), both.into());
}

#[test]
fn a_key_that_is_closed_or_opened_again_meanwhile_is_merged_too() {
    for reopens in [false, true] {
        let (folder, app) = (Folder::new(), App::new());
        app.run(|| provide(Storage::at(folder.path())));
        let open = || app.mount(|| use_local_storage_with("prefs", prefs("old", 1), merging()));
        let page = open();
        folder.edit(r#"{"name": "new"}"#);
        page.value.update(|prefs| prefs.size = 2);
        page.unmount();
        if reopens {
            let page = open();
            app.block_on(saved(*page));
            assert_eq!(page.value.get(), prefs("new", 2));
        }
        drop(app);
        assert_eq!(folder.json(), json!({"name": "new", "size": 2}));
    }
}

#[test]
fn a_value_that_changes_all_the_time_in_an_app_that_is_never_driven_is_merged() {
    let folder = Folder::new();
    let (_app, stored) = folder.start(prefs("old", 0), merging());
    folder.edit(r#"{"name": "new", "size": 0}"#);
    while folder.json()["size"] == 0 {
        assert!(stored.value.get().size < 60_000, "it is never saved");
        stored.value.update(|prefs| prefs.size += 1);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert_eq!(folder.json()["name"], "new");
}

#[test]
fn instances_that_change_their_own_members_at_random_lose_nothing() {
    let mut rng = fastrand::Rng::with_seed(17);
    for _ in 0..5 {
        let (folder, mut expected) = (Folder::new(), BTreeMap::new());
        let mut apps = [(); 3].map(|()| folder.start(BTreeMap::new(), merging()));
        for step in 0..60 {
            let who = rng.usize(..3);
            let (key, (app, stored)) = (format!("{who}-{}", rng.u8(..4)), &apps[who]);
            match rng.u8(..12) {
                0 => app.block_on(saved(*stored)),
                1 => {
                    // Ended first, or the new one would read the file before its last save.
                    apps[who].0 = App::new();
                    apps[who] = folder.start(BTreeMap::new(), merging());
                }
                2 | 3 => _ = app.tick(),
                4 | 5 => {
                    expected.remove(&key);
                    stored.value.update(|all| _ = all.remove(&key));
                }
                _ => {
                    expected.insert(key.clone(), step);
                    stored.value.update(|all| _ = all.insert(key, step));
                }
            }
        }
        drop(apps);
        assert_eq!(folder.open(BTreeMap::new()), (expected, None));
        assert_eq!(folder.names(), ["prefs.json"]);
    }
}
