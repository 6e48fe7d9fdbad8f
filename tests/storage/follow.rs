//! `follow(true)`.

use std::fs;
use std::time::{Duration, Instant};

use composables::hooks::{LocalStorageOptions, Storage, StorageError, use_local_storage_with};
use composables::prelude::*;
use composables::testing::{advance, until};
use serde_json::json;

use crate::folder::{Folder, Value, prefs, saved};

fn following<T: Value>() -> LocalStorageOptions<T> {
    LocalStorageOptions::new().follow(true)
}

#[test]
fn the_value_follows_the_file_and_writes_nothing_back() {
    let folder = Folder::new();
    let (app, stored) = folder.start(0, following());
    for n in 1..=3 {
        folder.edit(&format!(" {n}"));
        app.block_on(until(|| stored.value.get() == n));
    }
    assert!(!stored.saving.get());
    assert_eq!(folder.text("prefs.json"), " 3");

    stored.value.set(4);
    app.block_on(saved(stored));
    assert_eq!(
        folder.names(),
        ["prefs.json"],
        "what it followed needs no copy"
    );
}

#[test]
fn a_file_that_is_gone_is_given_a_second_to_come_back() {
    let folder = Folder::new();
    let (app, stored) = folder.start(0, following());
    // The news of the edit may arrive twice, and the second time find the file gone.
    assert!((1..=5).any(|n| {
        folder.edit(&n.to_string());
        app.block_on(until(|| stored.value.get() == n));
        let start = Instant::now();
        fs::remove_file(folder.file("prefs.json")).unwrap();
        app.block_on(until(|| stored.value.get() == 0));
        start.elapsed() >= Duration::from_secs(1)
    }));
}

#[test]
fn a_typo_sets_error_and_keeps_the_value_until_it_is_mended() {
    let folder = Folder::holding("1");
    let (app, stored) = folder.start(0, following());
    for (typo, mended) in [("1,", 1), ("", 2)] {
        folder.edit(typo);
        app.block_on(until(|| stored.error.get().is_some()));
        assert!(matches!(
            stored.error.get(),
            Some(StorageError::Invalid { .. })
        ));
        assert_eq!(stored.value.get(), 1);
        folder.edit(&mended.to_string());
        app.block_on(until(|| stored.error.get().is_none()));
        assert_eq!(stored.value.get(), mended);
    }
    folder.edit("3,");
    app.block_on(until(|| stored.error.get().is_some()));
    stored.value.set(4);
    drop(app);
    assert_eq!(folder.text("prefs.json.1.bak"), "3,");
}

#[test]
fn its_own_saves_never_set_the_value_back() {
    let folder = Folder::new();
    let (app, stored) = folder.start(0, following());
    let mut changes = 0;
    // Until several rounds of writing, and their events, have gone by.
    for _ in 0..4 {
        let last_saved = folder.open(0).0;
        app.block_on(until(|| {
            assert_eq!(stored.value.get(), changes);
            changes += 1;
            stored.value.set(changes);
            folder.open(0).0 != last_saved
        }));
    }
    drop(app);
    assert_eq!((folder.names().len(), folder.json()), (1, changes.into()));
}

#[composables::test]
async fn a_folder_is_followed_before_it_exists_and_after_it_is_replaced() {
    let outer = Folder::new();
    provide(Storage::at(outer.file("config/notes")));
    let stored = use_local_storage_with("prefs", 0, following());
    for n in 1..=3 {
        _ = fs::remove_dir_all(outer.file("config"));
        fs::create_dir_all(outer.file("config/notes")).unwrap();
        fs::write(outer.file("config/notes/prefs.json"), n.to_string()).unwrap();
        until(|| stored.value.get() == n).await;
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_to_wherever_it_leads() {
    let folder = Folder::new();
    let (app, stored) = folder.start(0, following());
    for n in [10, 20] {
        let dotfiles = Folder::holding(n.to_string());
        std::os::unix::fs::symlink(dotfiles.file("prefs.json"), folder.file("link")).unwrap();
        fs::rename(folder.file("link"), folder.file("prefs.json")).unwrap();
        app.block_on(until(|| stored.value.get() == n));
        dotfiles.edit(&(n + 1).to_string());
        app.block_on(until(|| stored.value.get() == n + 1));
    }
}

#[test]
fn a_change_that_waits_for_its_debounce_is_not_lost_to_an_edit() {
    let (folder, delay) = (Folder::new(), Duration::from_secs(1));
    let (app, stored) = folder.start(prefs("old", 1), following().debounce(delay).merge(true));
    let other = app.run(|| use_local_storage_with("other", 0, following()));
    stored.value.update(|prefs| prefs.size = 2);
    folder.edit(r#"{"name": "by hand"}"#);
    // By the time that a later edit has arrived, so has this one.
    fs::write(folder.file("other.json"), "1").unwrap();
    app.block_on(until(|| other.value.get() == 1));
    assert_eq!(stored.value.get(), prefs("old", 2));

    app.run(|| advance(delay));
    app.block_on(saved(stored));
    assert_eq!(stored.value.get(), prefs("by hand", 2));
}

#[test]
fn what_it_follows_is_migrated_and_salvaged() {
    let folder = Folder::new();
    let options = following()
        .salvage(true)
        .migrate(|json| json["name"] = json["user"].take());
    let (app, stored) = folder.start(prefs("", 1), options);
    folder.edit(r#"{"user": "Ada", "size": "big"}"#);
    app.block_on(until(|| stored.error.get().is_some()));
    assert_eq!(stored.value.get(), prefs("Ada", 1));
}

#[test]
fn two_instances_that_follow_and_merge_come_to_agree() {
    let folder = Folder::new();
    let [(first, a), (second, b)] =
        [(); 2].map(|()| folder.start(prefs("", 0), following().merge(true)));
    a.value.update(|prefs| prefs.name = "Ada".into());
    b.value.update(|prefs| prefs.size = 2);
    first.block_on(until(|| {
        second.tick();
        [a, b]
            .iter()
            .all(|it| it.value.get() == prefs("Ada", 2) && !it.saving.get())
    }));
    assert_eq!(folder.json(), json!({"name": "Ada", "size": 2}));
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn storage_in_memory_is_followed_too_but_only_when_asked() {
    let storage = Storage::in_memory();
    let [(_writer, written), (first, follower), (second, other)] =
        [false, true, false].map(|follows| {
            let app = App::new();
            app.run(|| provide(storage.clone()));
            let stored = app
                .run(|| use_local_storage_with("n", 0, LocalStorageOptions::new().follow(follows)));
            (app, stored)
        });
    written.value.set(1);
    first.tick();
    second.tick();
    assert_eq!((follower.value.get(), other.value.get()), (1, 0));
}
