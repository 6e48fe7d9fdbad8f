//! Data that cannot be read, and values that cannot be saved.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{fs, thread};

use composables::hooks::{LocalStorageOptions, Storage, StorageError, use_local_storage};
use composables::prelude::*;
use composables::testing::until;

use crate::folder::{Folder, Value, prefs, saved};

#[test]
fn unreadable_data_gives_the_default_and_its_cause_and_is_set_aside() {
    let deep = format!(r#"{{"name": {}"#, "[".repeat(100_000));
    let table: [(&[u8], &str); 14] = [
        (b"// mine\n{}", "line 1 column 1 (JSON has no comments)"),
        (b"{\r\n  \"size\": 1 /* pt */}", "(JSON has no comments)"),
        (b"{\"size\": -Infinity}", "(JSON has no NaN or infinity)"),
        ("{\"name\": “Ada”}".as_bytes(), "straight double quotes"),
        (b"```json\n{}\n```", "Markdown fence"),
        (b"", "it is empty"),
        (b"{\"name\": \"Ada\",\n}", "trailing comma at line 2"),
        (b"{\"name\": \"Ad", "invalid JSON: EOF"),
        (b"{} {}", "invalid JSON: trailing characters"),
        (b"{\n\"size\": \"big\"}", "at `size`: invalid type: string"),
        (b"{\"size\": 1, \"size\": 2}", "duplicate field `size`"),
        (b"{\n\"name\": \"Zo\xEB\"}", "0xEB on line 2 is not UTF-8"),
        (b"\xFF\xFE{\0}", "UTF-16"),
        (deep.as_bytes(), "recursion limit"),
    ];
    for (bytes, cause) in table {
        let folder = Folder::holding(bytes);
        let (value, error) = folder.open(prefs("default", 1));
        assert_eq!(value, prefs("default", 1));
        assert!(matches!(error, Some(StorageError::Invalid { .. })));
        let message = error.unwrap().to_string();
        assert!(message.contains("prefs.json"), "{message}");
        assert!(message.contains(cause), "{message}");

        assert_eq!(folder.save(prefs("default", 1), prefs("new", 2)), None);
        assert_eq!(folder.open(prefs("default", 1)), (prefs("new", 2), None));
        assert_eq!(fs::read(folder.file("prefs.json.1.bak")).unwrap(), bytes);
    }
}

#[test]
fn one_copy_never_replaces_another_and_remove_sets_aside_too() {
    let folder = Folder::holding("first");
    folder.save(0, 1);
    for text in ["second", "first"] {
        fs::write(folder.file("prefs.json"), text).unwrap();
        folder.session(|| use_local_storage("prefs", 0).remove());
    }
    assert_eq!(folder.names(), ["prefs.json.1.bak", "prefs.json.2.bak"]);
    assert_eq!(folder.text("prefs.json.1.bak"), "first");
    assert_eq!(folder.text("prefs.json.2.bak"), "second");
}

#[test]
fn a_bad_edit_made_while_the_app_runs_is_set_aside() {
    let folder = Folder::holding("1");
    folder.session(|| {
        let stored = use_local_storage("prefs", 0);
        fs::write(folder.file("prefs.json"), "2,").unwrap();
        stored.value.set(3);
    });
    assert_eq!(folder.text("prefs.json.1.bak"), "2,");
}

#[composables::test]
async fn a_file_that_could_not_be_opened_is_set_aside_once_it_can() {
    let folder = Folder::new();
    fs::create_dir(folder.file("prefs.json")).unwrap();
    provide(Storage::at(folder.path()));
    let stored = use_local_storage("prefs", 0);
    assert!(matches!(
        stored.error.get(),
        Some(StorageError::Read { .. })
    ));

    fs::remove_dir(folder.file("prefs.json")).unwrap();
    fs::write(folder.file("prefs.json"), "41").unwrap();
    for n in 1..=2 {
        stored.value.set(n);
        until(|| !stored.saving.get()).await;
    }
    assert_eq!(folder.names(), ["prefs.json", "prefs.json.1.bak"]);
    assert_eq!(folder.text("prefs.json.1.bak"), "41");
}

#[test]
fn a_value_that_json_cannot_carry_back_is_an_error_when_saved() {
    fn refused<T: Value>(default: T, value: T, cause: &str) {
        let folder = Folder::new();
        let error = folder.save(default, value).unwrap();
        assert!(matches!(error, StorageError::Unserializable { .. }));
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(folder.names(), [""; 0]);
    }
    refused(0.0, f64::NAN, "JSON has no NaN");
    refused(None, Some(f32::INFINITY), "JSON has no inf");
    refused(vec![], vec![None, Some(f64::NAN)], "at `[1]`");
    refused(None, Some(None::<u8>), "would read back as `None`");
    refused(
        BTreeMap::new(),
        [((1, 2), 3)].into(),
        "key must be a string",
    );
    let deep = (0..200).fold(serde_json::json!(1), |inner, _| serde_json::json!([inner]));
    refused(serde_json::json!(1), deep, "would not read back");
}

#[test]
fn after_a_nan_the_old_value_stays_stored_and_the_next_good_one_clears_the_error() {
    let folder = Folder::holding("1.5");
    folder.session(|| {
        let stored = use_local_storage("prefs", 0.0);
        stored.value.set(f64::NAN);
        assert!(stored.value.get().is_nan() && stored.error.get().is_some());
        assert_eq!(folder.open(0.0), (1.5, None));
        stored.value.set(1.5);
        assert_eq!(stored.error.get(), None);
    });
}

#[composables::test]
async fn a_failed_write_sets_error_until_one_succeeds() {
    let folder = Folder::new();
    provide(Storage::at(folder.file("blocked")));
    let stored = use_local_storage("prefs", 0);
    fs::write(folder.file("blocked"), "a file in the folder's place").unwrap();

    stored.value.set(1);
    assert!(stored.saving.get());
    until(|| !stored.saving.get()).await;
    assert!(matches!(
        stored.error.get(),
        Some(StorageError::Write { .. })
    ));
    assert_eq!(stored.value.get(), 1);

    fs::remove_file(folder.file("blocked")).unwrap();
    stored.value.set(2);
    until(|| !stored.saving.get()).await;
    assert_eq!(stored.error.get(), None);
    assert_eq!(folder.text("blocked/prefs.json"), "2\n");
}

#[test]
fn a_read_only_file_is_left_alone_and_tried_again_when_the_app_ends() {
    let folder = Folder::holding("1");
    let writable = folder.file("prefs.json").metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(folder.file("prefs.json"), read_only).unwrap();

    composables::testing::app().block_on(async {
        provide(Storage::at(folder.path()));
        let stored = use_local_storage("prefs", 0);
        stored.value.set(2);
        until(|| stored.error.get().is_some()).await;
        let message = stored.error.get().unwrap().to_string();
        assert!(message.ends_with("the file is read-only"), "{message}");
        assert_eq!(folder.text("prefs.json"), "1");
        fs::set_permissions(folder.file("prefs.json"), writable).unwrap();
    });
    assert_eq!(folder.text("prefs.json"), "2\n");
}

#[test]
fn with_no_storage_error_says_so_and_the_value_lasts_as_long_as_the_app() {
    let app = App::new();
    let first = app.mount(|| use_local_storage("prefs", 0));
    assert_eq!(first.error.get(), Some(StorageError::NotProvided));
    first.value.set(4);
    first.unmount();

    let second = app.mount(|| use_local_storage("prefs", 0));
    assert_eq!(second.value.get(), 4);
    assert_eq!(second.error.get(), Some(StorageError::NotProvided));
}

#[composables::test]
fn an_app_name_that_is_a_path_is_refused() {
    for name in ["", "..", "../other", "/etc", r"a\b", "c:"] {
        provide(Storage::for_app(name));
        let error = use_local_storage("prefs", 0).error.get();
        assert!(matches!(error, Some(StorageError::Unavailable { .. })));
    }
}

#[test]
fn a_panic_in_on_wake_does_not_stop_saving() {
    static HAS_PANICKED: AtomicBool = AtomicBool::new(false);

    let folder = Folder::new();
    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    app.on_wake(|| {
        let is_writer = thread::current().name() == Some("composables-storage");
        assert!(!is_writer || HAS_PANICKED.swap(true, SeqCst));
    });
    // The writer wakes the host only if nothing else has since the last tick.
    let start = Instant::now();
    while !HAS_PANICKED.load(SeqCst) {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "the writer never woke the host"
        );
        if !stored.saving.get() {
            stored.value.update(|n| *n += 1);
        }
        app.tick();
        thread::sleep(Duration::from_millis(1));
    }
    stored.value.set(-1);
    app.block_on(saved(stored));
    assert_eq!((folder.json(), stored.error.get()), ((-1).into(), None));
}

#[test]
fn removed_keys_leave_no_errors_behind_where_there_is_no_storage() {
    for storage in [None, Some(Storage::for_app(""))] {
        App::new().run(|| {
            storage.into_iter().for_each(provide);
            let write_and_discard = |n: u32| {
                let draft = mount(|| use_local_storage(format!("draft-{n}"), String::new()));
                draft.value.set("Dear Ada".into());
                let error = draft.error.get().unwrap();
                draft.remove();
                assert_eq!(draft.error.get(), Some(error));
                draft.unmount();
            };
            (0..100).for_each(write_and_discard);
            let cost = allocation_counter::measure(|| (100..1100).for_each(write_and_discard));
            let kept = cost.bytes_current;
            assert!(kept < 10_000, "1,000 removed keys keep {kept} bytes");
        });
    }
}

#[composables::test]
async fn removing_a_key_that_could_never_be_written_succeeds() {
    let folder = Folder::holding("a file in the folder's place");
    provide(Storage::at(folder.file("prefs.json")));
    let stored = use_local_storage("draft", 0);
    stored.value.set(1);
    saved(stored).await;
    assert!(stored.error.get().is_some());
    stored.remove();
    saved(stored).await;
    assert_eq!(stored.error.get(), None);
}
