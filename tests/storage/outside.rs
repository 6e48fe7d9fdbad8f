//! What someone else wrote since the app last looked is never just replaced.

use std::fs::{self, File};
use std::time::Duration;

use composables::hooks::{LocalStorageOptions, Storage, use_local_storage};
use composables::prelude::*;
use composables::testing::until;

use crate::folder::{Folder, Prefs, prefs, saved};

#[test]
fn a_hand_edit_is_set_aside() {
    let edit = r#"{"name": "by hand", "size": 12}"#;
    for folder in [Folder::new(), Folder::holding(r#"{"name": "old"}"#)] {
        let (app, stored) = folder.start(prefs("old", 12), LocalStorageOptions::new());
        folder.edit(edit);
        stored.value.update(|prefs| prefs.size = 14);
        drop(app);
        assert_eq!(folder.names(), ["prefs.json", "prefs.json.outside-1.bak"]);
        assert_eq!(folder.copies(), [edit]);
        assert_eq!(folder.open(prefs("", 0)).0, prefs("old", 14));
    }
}

#[test]
fn a_second_instances_save_is_set_aside() {
    let folder = Folder::new();
    let apps = [(); 2].map(|()| folder.start(0, LocalStorageOptions::new()));
    for (n, (app, stored)) in (1..=4).zip(apps.iter().cycle()) {
        stored.value.set(n);
        app.block_on(saved(*stored));
    }
    assert_eq!(folder.text("prefs.json"), "4\n");
    assert_eq!(folder.copies(), ["1\n", "2\n", "3\n"]);
}

#[test]
fn only_the_newest_five_are_kept_and_unreadable_data_stays_for_good() {
    let folder = Folder::new();
    fs::write(folder.file("prefs.json.outside-01.bak"), "not ours").unwrap();
    for edit in ["broken".to_owned()]
        .into_iter()
        .chain((1..=11).map(|n| n.to_string()))
    {
        let (_app, stored) = folder.start(0, LocalStorageOptions::new());
        folder.edit(&edit);
        stored.value.update(|n| *n += 100);
    }
    assert_eq!(
        folder.copies(),
        ["broken", "not ours", "10", "11", "7", "8", "9"]
    );
}

#[test]
fn an_edit_made_before_the_key_was_opened_again_needs_no_copy() {
    let folder = Folder::new();
    let app = App::new();
    app.run(|| provide(Storage::at(folder.path())));
    for n in [10, 20] {
        folder.edit(&n.to_string());
        let page = app.mount(|| use_local_storage("prefs", 0));
        page.value.update(|n| *n += 1);
        app.block_on(saved(*page));
        page.unmount();
    }
    assert_eq!((folder.names().len(), folder.json()), (1, 21.into()));
}

#[test]
fn remove_leaves_no_copy_of_readable_data() {
    let folder = Folder::holding(r#"{"name": "token", "size": 1, "retired": 1}"#);
    folder.session(|| use_local_storage("prefs", None::<Prefs>).remove());
    assert_eq!(folder.names(), [""; 0]);

    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    folder.edit("1");
    stored.value.set(2);
    app.block_on(saved(stored));
    assert_eq!(folder.copies(), ["1"]);
    stored.remove();
    drop(app);
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_save_that_follows_remove_at_once_brings_no_copy_back() {
    let folder = Folder::holding(r#"{"name": "token", "size": 1, "retired": 1}"#);
    folder.session(|| {
        let stored = use_local_storage("prefs", None);
        stored.remove();
        stored.value.set(Some(prefs("next", 2)));
    });
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn remove_sets_aside_what_the_app_never_saw() {
    let folder = Folder::holding("1");
    let (app, stored) = folder.start(0, LocalStorageOptions::new().merge(true));
    folder.edit("2");
    stored.remove();
    drop(app);
    assert_eq!(folder.names(), ["prefs.json.outside-1.bak"]);
}

#[cfg(unix)]
#[test]
fn a_save_waits_for_the_folders_lock_but_not_for_ever() {
    let folder = Folder::holding("0");
    let other = File::open(folder.path()).unwrap();
    other.lock().unwrap();
    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    let start = std::time::Instant::now();
    stored.value.set(1);
    app.block_on(until(|| folder.text("prefs.json") == "1\n"));
    assert!(start.elapsed() >= Duration::from_secs(2));
    assert_eq!(folder.names(), ["prefs.json"]);
}
