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

#[composables::test]
fn the_choice_and_its_key_agree_inside_a_batch() {
    let (theme, kept) = (kept_theme(), use_local_storage("dark", None::<bool>));
    batch(|| {
        kept.value.set(Some(true));
        theme.toggle();
        assert_eq!((theme.is_dark.get(), saved("dark")), (false, Some(false)));
        kept.remove();
        assert_eq!(theme.choice.get(), None);
    });
}

#[composables::test]
fn the_last_write_wins_among_the_choice_and_two_keys_in_any_batch() {
    let theme = kept_theme();
    _ = use_dark_mode_with(DarkModeOptions::new().storage_key("other"));
    let keys = ["dark", "other"].map(|key| use_local_storage(key, None::<bool>).value);
    let all = [theme.choice, keys[0].readonly(), keys[1].readonly()];
    let (mut rng, mut expected) = (fastrand::Rng::with_seed(12), None);
    for _ in 0..500 {
        batch(|| {
            for _ in 0..rng.u8(1..5) {
                let before = expected;
                expected = rng.bool().then(|| rng.bool());
                match (rng.usize(..4), expected) {
                    (at @ (0 | 1), _) => keys[at].set(expected),
                    (2, Some(dark)) => theme.set(dark),
                    (2, None) => theme.follow_system(),
                    _ => {
                        theme.toggle();
                        expected = Some(before != Some(true));
                    }
                }
                if rng.bool() {
                    assert_eq!(all[rng.usize(..3)].get(), expected);
                }
            }
        });
        assert_eq!(all.map(ReadSignal::get), [expected; 3]);
    }
}
