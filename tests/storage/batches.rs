//! Calls in one batch do what they would do in turn.

use std::time::Duration;

use composables::hooks::{
    LocalStorageOptions, Storage, StorageError, use_local_storage, use_local_storage_with,
};
use composables::prelude::*;

use crate::folder::Folder;

#[test]
fn error_and_saving_are_fresh_inside_a_batch() {
    let folder = Folder::holding("broken");
    let (_app, stored) = folder.start(0.0, LocalStorageOptions::new());
    batch(|| {
        assert!(stored.error.get().is_some() && !stored.saving.get());
        stored.value.set(1.0);
        assert!(stored.saving.get() && stored.error.get().is_none());
        stored.value.set(f64::NAN);
        assert!(matches!(
            stored.error.get(),
            Some(StorageError::Unserializable { .. })
        ));
        stored.remove();
        assert_eq!((stored.value.get(), stored.error.get()), (0.0, None));
    });
}

#[composables::test]
fn saving_is_fresh_inside_a_batch_under_a_debounce() {
    let options = LocalStorageOptions::new().debounce(Duration::from_secs(1));
    let stored = use_local_storage_with("prefs", 0, options);
    batch(|| {
        assert!(!stored.saving.get());
        stored.value.set(1);
        assert!(stored.saving.get());
        stored.remove();
        assert!(!stored.saving.get());
    });
}

#[test]
fn any_calls_in_one_batch_end_where_they_would_in_turn() {
    let outcome = |seed: u64, is_batched: bool| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (storage, delay) = (
            Storage::in_memory(),
            rng.bool().then_some(Duration::from_secs(1)),
        );
        let merges = rng.bool();
        let in_app = |f: &mut dyn FnMut() -> i32| {
            App::new().run(|| {
                provide(storage.clone());
                f()
            })
        };
        let open = || {
            let options = LocalStorageOptions::new().debounce(delay).merge(merges);
            mount(|| use_local_storage_with("prefs", 0, options))
        };
        let value = in_app(&mut || {
            let mut page = open();
            page.value.set(1);
            let mut calls = || {
                for step in 2..8 {
                    match rng.u8(..4) {
                        0 => page.remove(),
                        1 => page.value.set(step * 100),
                        2 => page.value.update(|n| *n += 1),
                        _ => {
                            page.unmount();
                            page = open();
                        }
                    }
                }
            };
            if is_batched {
                batch(calls)
            } else {
                calls()
            }
            page.value.get()
        });
        (
            value,
            in_app(&mut || use_local_storage("prefs", -1).value.get()),
        )
    };
    for seed in 0..300 {
        assert_eq!(outcome(seed, true), outcome(seed, false), "seed {seed}");
    }
}

#[composables::test]
fn a_value_that_a_batch_sets_away_and_back_wakes_nobody() {
    let (kept, runs) = (use_local_storage("n", 0), stored(0));
    effect(move || _ = (kept.value.get(), runs.update(|runs| *runs += 1)));
    batch(|| [1, 0].map(|n| kept.value.set(n)));
    assert_eq!(runs.get(), 1);
}
