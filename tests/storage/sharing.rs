//! One key has one value in an app, for as long as anyone uses it.

use std::sync::Mutex;
use std::thread;

use composables::hooks::{LocalStorage, Storage, StorageError, use_local_storage};
use composables::prelude::*;
use composables::testing;
use serde::{Deserialize, Deserializer, Serialize};

use crate::folder::Folder;

#[store]
fn use_volume() -> LocalStorage<i32> {
    use_local_storage("prefs", 0)
}

#[composables::test]
fn components_and_stores_share_one_value_even_inside_a_batch() {
    let first = mount(|| use_local_storage("prefs", 0));
    let second = mount(|| use_local_storage(String::from("prefs"), 100));
    batch(|| {
        first.value.update(|n| *n += 1);
        second.value.update(|n| *n += 1);
        assert_eq!(use_volume().value.get(), 2);
    });
    first.unmount();
    second.value.set(3);
    assert_eq!(use_volume().value.get(), 3);
}

#[test]
fn each_test_app_has_its_own_storage_in_memory() {
    for _ in 0..2 {
        let app = testing::app();
        let first = app.mount(|| use_local_storage("prefs", 0));
        assert_eq!((first.value.get(), first.error.get()), (0, None));
        first.value.set(1);
        first.unmount();
        assert_eq!(app.run(|| use_local_storage("prefs", 0).value.get()), 1);
    }
}

#[test]
fn a_component_may_provide_storage_which_stores_do_not_see() {
    let folder = Folder::new();
    testing::app().run(|| {
        let in_folder = || {
            provide(Storage::at(folder.path()));
            (use_local_storage("prefs", 0), use_volume())
        };
        let ((first, store), (second, _)) = (*mount(in_folder), *mount(in_folder));
        first.value.set(1);
        store.value.set(2);
        assert_eq!(second.value.get(), 1);
    });
    assert_eq!(folder.text("prefs.json"), "1\n");
}

#[composables::test]
fn a_second_type_for_an_open_key_is_an_error_and_leaves_the_first_alone() {
    let number = mount(|| use_local_storage("prefs", 0));
    number.value.set(1);
    let text = use_local_storage("prefs", String::new());
    text.value.set("works".into());
    assert_eq!(text.value.get(), "works");
    assert!(matches!(
        text.error.get(),
        Some(StorageError::TypeConflict { open_as: "i32", .. })
    ));
    number.unmount();
    assert_eq!(use_local_storage("prefs", 0).value.get(), 1);
}

#[test]
fn a_remount_sees_a_change_that_is_still_on_its_way() {
    let folder = Folder::new();
    folder.session(|| {
        for n in 0..100 {
            let page = mount(|| use_local_storage("prefs", 0));
            assert_eq!(page.value.get(), n);
            page.value.set(n + 1);
            page.unmount();
        }
    });
    assert_eq!(folder.text("prefs.json"), "100\n");
}

#[test]
fn what_a_cleanup_writes_is_saved_at_unmount_and_at_the_apps_end() {
    let folder = Folder::new();
    let page = || {
        let visits = use_local_storage("prefs", 0);
        on_cleanup(move || visits.value.update(|n| *n += 1));
    };
    folder.session(|| {
        mount(page).unmount();
        mount(page);
    });
    assert_eq!(folder.text("prefs.json"), "2\n");
}

#[test]
fn what_a_store_older_than_the_storage_writes_at_the_apps_end_is_saved() {
    #[store]
    fn use_farewell() {
        on_cleanup(|| use_local_storage("prefs", 0).value.set(1));
    }
    let folder = Folder::new();
    folder.session(|| {
        use_farewell();
        use_local_storage("prefs", 0);
    });
    assert_eq!(folder.text("prefs.json"), "1\n");
}

#[test]
fn a_key_first_opened_while_the_app_ends_is_saved() {
    let folder = Folder::new();
    folder.session(|| on_cleanup(|| use_local_storage("prefs", 0).value.set(1)));
    assert_eq!(folder.text("prefs.json"), "1\n");
}

#[test]
fn after_the_last_unmount_nothing_remains_and_nothing_is_saved() {
    let folder = Folder::new();
    let app = App::new();
    let visit = |key: String| {
        let page = app.mount(|| {
            provide(Storage::at(folder.file(&key)));
            use_local_storage(key, 0)
        });
        let stored = *page;
        page.unmount();
        stored.value.set(1);
        stored.remove();
        assert_eq!(stored.value.try_get(), None);
        app.inspect().counts()
    };
    let after_one = visit("first".into());
    assert!((0..10).all(|n| visit(n.to_string()) == after_one));
    drop(app);
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn frames_go_on_while_the_writer_is_stuck() {
    static DISK: Mutex<()> = Mutex::new(());

    /// The writer reads the old file before it replaces it, and this holds it up there.
    #[derive(Clone, PartialEq, Serialize)]
    struct Slow(u32);

    impl<'de> Deserialize<'de> for Slow {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            if thread::current().name() == Some("composables-storage") {
                drop(DISK.lock());
            }
            u32::deserialize(from).map(Self)
        }
    }

    let (folder, app) = (Folder::holding("0"), App::new());
    let stuck = DISK.lock();
    app.run(|| provide(Storage::at(folder.path())));
    let stored = app.mount(|| use_local_storage("prefs", Slow(0)));
    for frame in 1..=1000 {
        stored.value.set(Slow(frame));
        app.tick();
    }
    stored.unmount();
    assert_eq!(folder.text("prefs.json"), "0");
    drop(stuck);
    drop(app);
    assert_eq!(folder.text("prefs.json"), "1000\n");
}
