use std::fs;
use std::path::Path;

use composables::hooks::*;
use composables::prelude::*;

fn kept_theme() -> DarkMode {
    use_dark_mode_with(DarkModeOptions::new().storage_key("dark"))
}

fn start<R>(folder: &Path, program: impl FnOnce() -> R) -> R {
    App::new().run(|| {
        provide(Storage::at(folder));
        program()
    })
}

fn saved(key: &str) -> Option<bool> {
    use_local_storage(key, None).value.get()
}

#[test]
fn the_choice_is_there_at_the_next_start_and_so_is_following_the_system() {
    let folder = tempfile::tempdir().unwrap();
    start(folder.path(), || kept_theme().toggle());
    let file = fs::read_to_string(folder.path().join("dark.json")).unwrap();
    assert_eq!(file.trim(), "true");

    start(folder.path(), || {
        let theme = kept_theme();
        assert!(theme.is_dark.get());
        theme.follow_system();
    });
    assert_eq!(start(folder.path(), || kept_theme().choice.get()), None);
}

#[test]
fn nothing_is_written_without_a_choice_or_without_a_key() {
    let folder = tempfile::tempdir().unwrap();
    start(folder.path(), || {
        let theme = kept_theme();
        HostWindow::current().set_dark(true);
        assert!(theme.is_dark.get());
    });
    start(folder.path(), || use_dark_mode().toggle());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn an_unreadable_choice_is_reported_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("dark.json");
    fs::write(&file, "\"sepia\"").unwrap();
    let (choice, error) = start(folder.path(), || {
        let theme = kept_theme();
        (theme.choice.get(), theme.storage_error.get())
    });
    assert_eq!(choice, None);
    assert!(matches!(error, Some(StorageError::Invalid { .. })));
    assert_eq!(fs::read_to_string(file).unwrap(), "\"sepia\"");
}

#[composables::test]
fn a_choice_through_any_call_is_kept() {
    _ = kept_theme();
    use_dark_mode().set(true);
    assert_eq!(saved("dark"), Some(true));
}

#[composables::test]
fn a_choice_made_while_nothing_kept_it_is_newer_than_the_stored_one() {
    let keeper = mount(kept_theme);
    keeper.set(true);
    keeper.unmount();

    use_dark_mode().follow_system();
    assert_eq!((kept_theme().choice.get(), saved("dark")), (None, None));
}

#[composables::test]
fn a_choice_made_while_closing_its_component_is_kept() {
    let dialog = mount(kept_theme);
    batch(|| {
        dialog.set(true);
        dialog.unmount();
    });
    assert_eq!(saved("dark"), Some(true));
}

#[composables::test]
fn two_keys_both_take_the_choice() {
    _ = use_dark_mode_with(DarkModeOptions::new().storage_key("other"));
    kept_theme().set(true);
    assert_eq!((saved("dark"), saved("other")), (Some(true), Some(true)));
}
