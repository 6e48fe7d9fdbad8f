//! `debounce(delay)`.

use std::cell::Cell;
use std::time::Duration;

use composables::hooks::{LocalStorageOptions, Storage, use_local_storage, use_local_storage_with};
use composables::prelude::*;
use composables::testing::advance;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::json;

use crate::folder::{Folder, Value, prefs, saved};

const DELAY: Duration = Duration::from_secs(1);

fn debounced<T: Value>() -> LocalStorageOptions<T> {
    LocalStorageOptions::new().debounce(DELAY)
}

#[test]
fn nothing_is_serialized_until_the_changes_pause() {
    thread_local!(static SERIALIZED: Cell<u32> = const { Cell::new(0) });

    #[derive(Clone, PartialEq, Deserialize)]
    struct Counted(u32);

    impl Serialize for Counted {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            SERIALIZED.set(SERIALIZED.get() + 1);
            self.0.serialize(to)
        }
    }

    let folder = Folder::new();
    let (app, stored) = folder.start(Counted(0), debounced());
    assert!(!stored.saving.get());
    SERIALIZED.set(0);
    for n in 1..=20 {
        stored.value.set(Counted(n));
        app.run(|| advance(DELAY - Duration::from_millis(1)));
        assert!(stored.saving.get());
    }
    assert_eq!((SERIALIZED.get(), folder.names().len()), (0, 0));
    app.run(|| advance(Duration::from_millis(1)));
    app.block_on(saved(stored));
    assert_eq!(folder.text("prefs.json"), "20\n");
}

#[test]
fn a_waiting_change_is_saved_at_unmount_and_when_the_app_ends() {
    let folder = Folder::new();
    folder.session(|| {
        let open = || mount(|| use_local_storage_with("prefs", 0, debounced()));
        let page = open();
        page.value.set(1);
        page.unmount();
        open().value.update(|n| *n += 1);
    });
    assert_eq!(folder.text("prefs.json"), "2\n");
}

#[composables::test]
fn remove_does_not_wait_and_takes_the_waiting_change_with_it() {
    let storage = Storage::in_memory();
    provide(storage.clone());
    let stored = use_local_storage_with("prefs", 0, debounced());
    let seen_by_others = || {
        App::new().run(|| {
            provide(storage.clone());
            use_local_storage("prefs", -1).value.get()
        })
    };
    stored.value.set(1);
    advance(DELAY);
    stored.value.set(2);
    assert_eq!(seen_by_others(), 1);
    stored.remove();
    assert_eq!((seen_by_others(), stored.saving.get()), (-1, false));
    advance(DELAY);
    assert_eq!(seen_by_others(), -1);
}

#[test]
fn an_edit_made_during_the_wait_is_merged_or_set_aside_when_the_app_ends() {
    for (merges, name, copies) in [(true, "by hand", 0), (false, "old", 1)] {
        let folder = Folder::new();
        let (app, stored) = folder.start(prefs("old", 1), debounced().merge(merges));
        stored.value.update(|prefs| prefs.size = 2);
        folder.edit(r#"{"name": "by hand"}"#);
        drop(app);
        assert_eq!(folder.json(), json!({"name": name, "size": 2}));
        assert_eq!(folder.copies().len(), copies);
    }
}

#[test]
fn a_merge_keeps_the_change_that_is_still_waiting() {
    let folder = Folder::new();
    let (app, stored) = folder.start(prefs("old", 1), debounced().merge(true));
    folder.edit(r#"{"name": "by hand"}"#);
    stored.value.update(|prefs| prefs.size = 2);
    app.run(|| advance(DELAY));
    stored.value.update(|prefs| prefs.size = 3);
    app.block_on(composables::testing::until(|| {
        stored.value.get().name == "by hand"
    }));
    assert_eq!(stored.value.get(), prefs("by hand", 3));
    drop(app);
    assert_eq!(folder.json(), json!({"name": "by hand", "size": 3}));
}

#[test]
fn a_value_that_never_pauses_is_saved_every_thirty_seconds_or_once_in_a_longer_delay() {
    for (delay, expected) in [(2, vec![30, 60, 90, 120]), (50, vec![50, 100])] {
        let (storage, app) = (Storage::in_memory(), composables::testing::app());
        app.run(|| provide(storage.clone()));
        let options = LocalStorageOptions::new().debounce(Duration::from_secs(delay));
        let position = app.run(|| use_local_storage_with("position", 0, options));
        let saves = (1..=120).filter(|&second| {
            position.value.set(second);
            app.run(|| advance(Duration::from_secs(1)));
            App::new().run(|| {
                provide(storage.clone());
                use_local_storage("position", 0).value.get() == second
            })
        });
        assert_eq!(Vec::from_iter(saves), expected);
    }
}
