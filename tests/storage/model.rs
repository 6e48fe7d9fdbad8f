//! Seeded runs in which the changes never pause. Saving stays bounded, makes progress, loses
//! nothing, and costs what the work does.

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::fs::{self, File};
use std::time::{Duration, Instant};

use composables::hooks::{
    LocalStorage, LocalStorageOptions, Storage, use_local_storage, use_local_storage_with,
};
use composables::prelude::*;
use composables::testing::{self, advance, until};
use serde_json::json;

use crate::folder::{Folder, Size, prefs, saved, size};

const LONGEST_WAIT: Duration = Duration::from_secs(30);
const STEP: Duration = Duration::from_millis(400);

type Counts = BTreeMap<usize, u32>;

/// One of the apps that share a storage. It counts up its own member of one map.
struct User {
    app: App,
    page: Mounted<LocalStorage<Counts>>,
    is_debounced: bool,
    count: u32,
    /// Its counts within the longest wait, oldest first.
    recent: VecDeque<u32>,
    last_stored: u32,
    /// The saves that a debounce still allows it.
    allowance: f64,
}

struct World {
    rng: fastrand::Rng,
    storage: Storage,
    users: [User; 2],
    steps: u32,
}

fn open(is_debounced: bool, follows: bool) -> Mounted<LocalStorage<Counts>> {
    let delay = is_debounced.then_some(Duration::from_secs(1));
    let options = LocalStorageOptions::new().merge(true).debounce(delay);
    #[cfg(feature = "watch")]
    let options = options.follow(follows);
    _ = follows;
    mount(|| use_local_storage_with("counts", Counts::new(), options))
}

impl World {
    fn new(seed: u64) -> Self {
        let storage = Storage::in_memory();
        let users = [true, seed.is_multiple_of(2)].map(|is_debounced| {
            let app = testing::app();
            app.run(|| provide(storage.clone()));
            User {
                page: app.run(|| open(is_debounced, false)),
                app,
                is_debounced,
                count: 0,
                recent: VecDeque::new(),
                last_stored: 0,
                allowance: 0.0,
            }
        });
        let rng = fastrand::Rng::with_seed(seed);
        Self {
            rng,
            storage,
            users,
            steps: 0,
        }
    }

    fn stored<T: crate::folder::Value>(&self, key: &str, default: T) -> T {
        App::new().run(|| {
            provide(self.storage.clone());
            use_local_storage(key, default).value.get()
        })
    }

    fn step(&mut self) {
        self.steps += 1;
        let draft = format!("draft-{}", self.steps);
        for (who, user) in self.users.iter_mut().enumerate() {
            user.count += 1;
            (user.page.value).update(|all| *all.entry(who).or_default() += 1);
            user.app.run(|| {
                match self.rng.u8(..) {
                    0 => {
                        user.page.unmount();
                        user.page = open(user.is_debounced, self.rng.bool());
                        user.allowance += 1.0;
                    }
                    1..40 => {
                        let options = LocalStorageOptions::new().debounce(STEP);
                        let page = mount(|| use_local_storage_with(&draft, 0, options));
                        page.value.set(1);
                        advance(STEP * u32::from(self.rng.bool()));
                        page.remove();
                        page.unmount();
                        user.allowance += STEP.div_duration_f64(LONGEST_WAIT);
                    }
                    _ => {}
                }
                advance(STEP);
            });
            user.allowance += STEP.div_duration_f64(LONGEST_WAIT);
            user.recent.push_back(user.count);
        }
        assert_eq!(self.stored(&draft, -1), -1, "a removed value stays");
        self.check();
    }

    fn check(&mut self) {
        let (stored, step) = (self.stored("counts", Counts::new()), self.steps);
        for (who, user) in self.users.iter_mut().enumerate() {
            let stored = stored.get(&who).copied().unwrap_or(0);
            assert_eq!(user.page.value.with(|all| all[&who]), user.count);
            assert_eq!(user.page.error.get(), None);
            assert!(stored >= user.last_stored, "a save was undone at {step}");
            if STEP * user.recent.len() as u32 >= LONGEST_WAIT {
                let due = user.recent.pop_front().unwrap();
                assert!(stored >= due, "{due} is not saved at {step}");
            }
            if user.is_debounced {
                user.allowance -= f64::from(stored != user.last_stored);
                assert!(user.allowance > -0.01, "too many saves at {step}");
            } else {
                assert_eq!(stored, user.count);
            }
            user.last_stored = stored;
        }
    }
}

#[test]
fn apps_that_never_pause_are_saved_in_time_and_not_too_often_and_undo_nothing() {
    for seed in 0..6 {
        let mut world = World::new(seed);
        (0..400).for_each(|_| world.step());
    }
}

#[test]
fn a_long_run_keeps_no_more_memory_than_a_short_one() {
    let mut world = World::new(7);
    (0..300).for_each(|_| world.step());
    let kept = allocation_counter::measure(|| (0..1500).for_each(|_| world.step())).bytes_current;
    assert!(kept < 4000, "1,500 more steps keep {kept} bytes");
}

#[test]
fn a_change_to_one_key_costs_the_same_however_many_are_open() {
    let cost = |keys: u32| {
        // With nowhere to store, each has an error, which a reader that is woken has to clone.
        let app = App::new();
        app.run(|| provide(Storage::for_app("")));
        let open = |n: u32| {
            let stored = use_local_storage(n.to_string(), 0);
            stored.value.set(1);
            effect(move || _ = (stored.error.get(), stored.saving.get()));
            stored
        };
        let all: Vec<_> = app.run(|| (0..keys).map(open).collect());
        allocation_counter::measure(|| all[0].value.set(2)).count_total
    };
    let (few, many) = (cost(5), cost(500));
    assert!(many <= few + 10, "{few} allocations, and then {many}");
}

#[test]
fn a_file_that_keeps_refusing_is_tried_ever_less_often_even_beside_a_busy_one() {
    let folder = Folder::new();
    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    fs::create_dir(folder.file("prefs.json")).unwrap();
    let (failures, other) = app.run(|| (signal(0), use_local_storage("other", 0)));
    app.run(|| {
        effect(move || {
            if !stored.saving.get() && stored.error.get().is_some() {
                failures.update(|n| *n += 1);
                stored.value.update(|n| *n += 1);
            }
        })
    });
    let (start, mut other_saves) = (Instant::now(), 0);
    stored.value.set(1);
    app.block_on(until(|| {
        if !other.saving.get() {
            other_saves += 1;
            other.value.set(other_saves);
        }
        failures.get() >= 5
    }));
    assert!(start.elapsed() >= Duration::from_millis(100 + 200 + 400 + 800));

    // The app's end does not wait for the pause, and nothing is lost.
    fs::remove_dir(folder.file("prefs.json")).unwrap();
    let last = stored.value.get();
    drop(app);
    assert_eq!(folder.json(), last);
    assert_eq!(folder.text("other.json"), format!("{other_saves}\n"));
}

#[test]
fn a_save_gets_through_though_someone_else_writes_before_each_of_its_merges() {
    let folder = Folder::holding(r#"{"name": "0", "size": 0}"#);
    let (path, edits) = (folder.file("prefs.json"), Cell::new(0));
    let options = LocalStorageOptions::new().merge(true).migrate(move |_| {
        edits.set(edits.get() + 1);
        assert!(edits.get() < 100, "the save is starved");
        let edit = json!({"name": edits.get().to_string(), "size": 0});
        fs::write(&path, edit.to_string()).unwrap();
    });
    let (app, stored) = folder.start(prefs("", 0), options);
    stored.value.update(|prefs| prefs.size = 1);
    app.block_on(saved(stored));
    assert_eq!(folder.json(), json!({"name": "32", "size": 1}));
    assert_eq!(folder.copies(), [r#"{"name":"33","size":0}"#]);
}

#[test]
fn what_a_newer_version_adds_is_never_lost_while_the_value_keeps_changing() {
    type Sizes = (u32, Vec<Option<Size>>);

    for seed in 0..4 {
        let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(seed));
        let options = LocalStorageOptions::<Sizes>::new().merge(seed % 2 == 0);
        #[cfg(feature = "watch")]
        let options = options.follow(seed < 2);
        let (app, stored) = folder.start((0, vec![Some(size(1, 1))]), options);
        for round in 0..4 {
            let (mark, turn) = (format!("newer-{round}"), File::open(folder.path()));
            let mut sizes = vec![json!(null), json!({"w": 1, "h": 2, &mark: 1})];
            rng.shuffle(&mut sizes);
            // As another instance would, where a folder can be locked.
            turn.iter().for_each(|turn| _ = turn.lock());
            folder.edit(&json!([0, sizes]).to_string());
            turn.iter().for_each(|turn| _ = turn.unlock());

            app.block_on(until(|| {
                stored.value.update(|value| value.0 += 1);
                !folder.text("prefs.json").contains(&mark)
            }));
            let copy = folder.text(&format!("prefs.json.{}.bak", round + 1));
            assert!(copy.contains(&mark), "seed {seed}");
        }
        let last = stored.value.get().0;
        drop(app);
        assert_eq!(folder.json()[0], last);
    }
}
