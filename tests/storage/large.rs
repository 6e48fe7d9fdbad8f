//! Values that the writer's thread checks, and files that are too large.

use std::cell::Cell;
use std::fs::File;
use std::io::ErrorKind;

use composables::hooks::{LocalStorageOptions, Storage, StorageError, use_local_storage};
use composables::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};

use crate::folder::{Folder, saved};
use crate::read_back::full;

fn large<T>(part: T) -> (String, T) {
    ("x".repeat(200_000), part)
}

thread_local!(static READS: Cell<u32> = const { Cell::new(0) });

/// Reads only if it is even.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Even(u32);

impl<'de> Deserialize<'de> for Even {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        let n = u32::deserialize(from)?;
        (n % 2 == 0)
            .then_some(Self(n))
            .ok_or(D::Error::custom("it is odd"))
    }
}

#[test]
fn the_apps_thread_does_not_read_a_large_value_back() {
    let folder = Folder::new();
    let (app, stored) = folder.start(large(Even(0)), LocalStorageOptions::new());
    for n in 1..=20 {
        stored.value.set(large(Even(n * 2)));
    }
    app.block_on(saved(stored));
    assert_eq!((READS.get(), stored.error.get()), (0, None));
    assert_eq!(folder.json()[1], 40);
}

#[test]
fn a_large_value_that_would_not_read_back_leaves_the_last_good_one_stored() {
    let folder = Folder::new();
    let (app, stored) = folder.start(large(Even(0)), LocalStorageOptions::new());
    for n in [2, 4, 5] {
        stored.value.set(large(Even(n)));
    }
    app.block_on(saved(stored));
    let error = stored.error.get().unwrap();
    assert!(matches!(error, StorageError::Unserializable { .. }));
    assert!(error.to_string().contains("it is odd"), "{error}");
    drop(app);
    assert_eq!(folder.json()[1], 4);
}

#[test]
fn a_remount_does_not_see_a_large_value_that_will_be_refused() {
    let folder = Folder::holding(r#"["", 2]"#);
    folder.session(|| {
        let open = || mount(|| use_local_storage("prefs", large(Even(0))));
        let page = open();
        page.value.set(large(Even(3)));
        page.unmount();
        assert_eq!(open().value.get().1, Even(2));
    });
    assert_eq!(folder.text("prefs.json"), r#"["", 2]"#);
}

#[test]
fn a_large_value_that_reads_back_as_another_sets_error_once_it_is_saved() {
    let folder = Folder::new();
    let (app, stored) = folder.start(large(None), LocalStorageOptions::new());
    stored.value.set(large(Some(full())));
    app.block_on(saved(stored));
    assert!(matches!(
        stored.error.get(),
        Some(StorageError::Lossy { .. })
    ));
    stored.value.set(large(None));
    app.block_on(saved(stored));
    assert_eq!(stored.error.get(), None);
}

#[test]
fn a_large_value_that_reads_only_on_the_apps_thread_is_saved() {
    #[derive(Clone, PartialEq, Serialize)]
    struct Local(u32);

    impl<'de> Deserialize<'de> for Local {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            assert_eq!(READS.get(), 1, "this is not the app's thread");
            u32::deserialize(from).map(Self)
        }
    }

    READS.set(1);
    let folder = Folder::new();
    let (app, stored) = folder.start(large(Local(0)), LocalStorageOptions::new());
    stored.value.set(large(Local(1)));
    drop(app);
    assert_eq!(folder.json()[1], 1);
}

#[test]
fn a_file_past_the_limit_is_refused_unread_and_moved_aside_by_a_write() {
    const SIZE: u64 = (256 << 20) + 1;
    let folder = Folder::new();
    File::create(folder.file("prefs.json"))
        .unwrap()
        .set_len(SIZE)
        .unwrap();
    let app = App::new();
    app.run(|| provide(Storage::at(folder.path())));
    let mut stored = None;
    let used =
        allocation_counter::measure(|| stored = Some(app.run(|| use_local_storage("prefs", 0))));
    assert!(used.bytes_total < 1 << 20);

    let stored = stored.unwrap();
    let error = stored.error.get().unwrap();
    assert!(matches!(
        error,
        StorageError::Read {
            kind: ErrorKind::FileTooLarge,
            ..
        }
    ));
    assert!(error.to_string().contains("268435457 bytes"), "{error}");
    stored.value.set(1);
    drop(app);
    assert_eq!(folder.text("prefs.json"), "1\n");
    assert_eq!(
        folder.file("prefs.json.1.bak").metadata().unwrap().len(),
        SIZE
    );
}

#[test]
fn nothing_is_written_that_would_be_too_large_to_read() {
    let folder = Folder::new();
    let options = || LocalStorageOptions::new().max_size(10);
    let (app, stored) = folder.start(String::new(), options());
    stored.value.set("1234567".into());
    stored.value.set("12345678".into());
    app.block_on(saved(stored));
    let error = stored.error.get().unwrap();
    assert!(matches!(
        error,
        StorageError::Write {
            kind: ErrorKind::FileTooLarge,
            ..
        }
    ));
    drop(app);
    let (_app, stored) = folder.start(String::new(), options());
    assert_eq!(stored.value.get(), "1234567");
}
