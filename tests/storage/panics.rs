//! A panic in the user's code loses nothing, and changes nothing for later saves.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use composables::hooks::{LocalStorageOptions, Storage, StorageError, use_local_storage_with};
use composables::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::json;

use crate::folder::{Folder, Prefs, Size, prefs, saved};

fn fragile() -> LocalStorageOptions<Prefs> {
    let options = LocalStorageOptions::new().merge(true);
    options.migrate(|json| _ = json["size"].as_u64().expect("a size"))
}

const ODD: &str = r#"{"name": "theirs", "size": "two"}"#;

#[test]
fn a_change_is_saved_though_migrate_panics_on_an_outside_edit() {
    for is_driven in [true, false] {
        let folder = Folder::holding(r#"{"name": "old", "size": 1}"#);
        let (app, stored) = folder.start(prefs("", 0), fragile());
        folder.edit(ODD);
        stored.value.update(|prefs| prefs.size = 7);
        if is_driven {
            app.block_on(saved(stored));
            assert_eq!(stored.error.get(), None);
        }
        drop(app);
        assert_eq!(folder.json(), json!({"name": "old", "size": 7}));
        assert_eq!(folder.text("prefs.json.1.bak"), ODD);
    }
}

#[test]
fn a_file_on_which_migrate_panics_does_not_keep_the_app_from_starting() {
    let folder = Folder::holding(ODD);
    let (app, stored) = folder.start(prefs("default", 0), fragile());
    let error = stored.error.get().unwrap().to_string();
    assert!(error.ends_with("`migrate` panicked: a size"), "{error}");
    stored.value.update(|prefs| prefs.size = 7);
    drop(app);
    assert_eq!(folder.json(), json!({"name": "default", "size": 7}));
    assert_eq!(folder.copies(), [ODD]);
}

#[cfg(feature = "watch")]
#[test]
fn following_goes_on_after_migrate_has_panicked() {
    use composables::testing::until;

    let folder = Folder::new();
    let (app, stored) = folder.start(prefs("", 0), fragile().follow(true));
    folder.edit(ODD);
    app.block_on(until(|| stored.error.get().is_some()));
    folder.edit(r#"{"name": "mended", "size": 2}"#);
    app.block_on(until(|| stored.value.get() == prefs("mended", 2)));
}

#[test]
fn merging_goes_on_after_any_number_of_panics() {
    let storage = Storage::in_memory();
    let apps = [(); 2].map(|()| App::new());
    (apps.iter()).for_each(|app| app.run(|| provide(storage.clone())));
    let ours = apps[0].run(|| use_local_storage_with("prefs", prefs("", 0), fragile()));
    let plain = LocalStorageOptions::new();
    let theirs = apps[1].run(|| use_local_storage_with("prefs", json!(null), plain));
    for size in 1..=40 {
        theirs.value.set(json!({ "size": size.to_string() }));
        _ = catch_unwind(AssertUnwindSafe(|| ours.value.set(prefs("", size))));
    }
    theirs.value.set(json!({"name": "theirs", "size": 40}));
    ours.value.set(prefs("", 41));
    assert_eq!(ours.value.get(), prefs("theirs", 41));
}

/// Panics on anything but a number, and on writing 13.
#[derive(Clone, Debug, PartialEq)]
struct Touchy(u64);

impl Serialize for Touchy {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        assert!(self.0 != 13, "unlucky");
        self.0.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Touchy {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let json = serde_json::Value::deserialize(from)?;
        Ok(Self(json.as_u64().expect("a number")))
    }
}

#[test]
fn a_panic_in_serialize_or_deserialize_is_an_error() {
    let folder = Folder::holding("true");
    let (app, stored) = folder.start(Touchy(0), LocalStorageOptions::new());
    let error = stored.error.get().unwrap();
    assert!(matches!(error, StorageError::Invalid { .. }));
    assert!(error.to_string().ends_with("panicked: a number"), "{error}");

    stored.value.set(Touchy(1));
    stored.value.set(Touchy(13));
    let error = stored.error.get().unwrap();
    assert!(matches!(error, StorageError::Unserializable { .. }));
    assert!(error.to_string().ends_with("panicked: unlucky"), "{error}");
    drop(app);
    assert_eq!(
        (folder.json(), folder.copies()),
        (json!(1), vec!["true".into()])
    );
}

#[test]
fn a_good_file_opens_though_its_type_would_panic_on_a_bad_one() {
    stored! {
        struct Window {
            #[serde(alias = "n")]
            count: Touchy,
            #[serde(flatten)]
            size: Option<Size>,
        }
    }
    let window = |count| Window {
        count: Touchy(count),
        size: None,
    };
    let read = Folder::holding(r#"{"n": 1}"#).open(window(0));
    assert_eq!(read, (window(1), None));
}

#[test]
fn a_change_whose_merge_panics_in_clone_is_saved_when_the_app_ends() {
    thread_local!(static PANICS: Cell<bool> = const { Cell::new(false) });

    #[derive(PartialEq, Serialize, Deserialize)]
    struct Brittle(u32);

    impl Clone for Brittle {
        fn clone(&self) -> Self {
            assert!(!PANICS.take());
            Self(self.0)
        }
    }

    let folder = Folder::holding("1");
    let (app, stored) = folder.start(Brittle(0), LocalStorageOptions::new().merge(true));
    // Theirs is then a clone of the default.
    std::fs::remove_file(folder.file("prefs.json")).unwrap();
    PANICS.set(true);
    stored.value.set(Brittle(2));
    assert!(catch_unwind(AssertUnwindSafe(|| app.block_on(saved(stored)))).is_err());
    drop(app);
    assert_eq!(folder.json(), 2);
}
