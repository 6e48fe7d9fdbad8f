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

#[test]
fn a_batch_that_ends_on_a_value_with_no_json_stores_its_last_good_one() {
    for (writes, expected) in [
        (&[1.5, 2.5, f64::NAN, f64::INFINITY][..], 2.5),
        (&[f64::NAN, 1.5, f64::NAN], 1.5),
        (&[f64::NAN, f64::INFINITY], 0.5),
        (&[f64::NAN, 3.5], 3.5),
    ] {
        let folder = Folder::holding("0.5");
        let (app, stored) = folder.start(0.0, LocalStorageOptions::new());
        batch(|| writes.iter().for_each(|&value| stored.value.set(value)));
        assert_eq!(stored.error.get().is_none(), stored.value.get().is_finite());
        drop(app);
        assert_eq!(folder.json(), expected);
    }
}

#[composables::test]
fn many_writes_to_a_large_value_in_one_batch_serialize_it_a_few_times() {
    thread_local!(static TIMES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    fn counted<S: serde::Serializer>(items: &Vec<u32>, to: S) -> Result<S::Ok, S::Error> {
        TIMES.set(TIMES.get() + 1);
        to.collect_seq(items)
    }
    #[derive(Clone, serde::Serialize, serde::Deserialize)]
    struct List(#[serde(serialize_with = "counted")] Vec<u32>);

    let stored = use_local_storage("list", List((0..20_000).collect()));
    TIMES.set(0);
    batch(|| (0..5000).for_each(|n| stored.value.update(|list| list.0.push(n))));
    assert!(TIMES.get() < 12, "{}", TIMES.get());
    assert_eq!(stored.error.get(), None);
}
