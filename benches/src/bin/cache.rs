//! What a cache's hits allocate, and how its costs change from ten thousand keys to ten times that.
//!
//! The times include the counting of allocations.

use std::alloc::System;
use std::hash::Hash;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use benches::timing::best_time;
use composables::testing::{self, advance};
use composables::{hooks::*, prelude::*};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SIZES: [usize; 2] = [10_000, 100_000];

trait Record: Clone + 'static {
    type Key: Clone + Eq + Hash + 'static;

    fn key(number: usize) -> Self::Key;
    fn load(key: Self::Key) -> Self;
}

impl Record for u64 {
    type Key = usize;

    fn key(number: usize) -> usize {
        number
    }
    fn load(key: usize) -> Self {
        key as u64
    }
}

#[derive(Clone)]
#[expect(dead_code, reason = "it is only carried")]
struct User {
    name: String,
    email: String,
    age: u8,
}

impl Record for User {
    type Key = String;

    fn key(number: usize) -> String {
        format!("user-{number:06}")
    }
    fn load(name: String) -> Self {
        let email = format!("{name}@example.com");
        let age = 36;
        Self { name, email, age }
    }
}

fn cache<R: Record>(loads: Stored<usize>) -> Cache<R::Key, R, ()> {
    let load = async move |key| {
        loads.update(|loads| *loads += 1);
        Ok(R::load(key))
    };
    use_cache_with(load, CacheOptions::new().fresh_for(Duration::MAX))
}

/// Allocations for a reader of no key, and for a reader, a `get`, a `prefetch` and a `fetch` that
/// hit. Then for the one copy of the key, and of the value, that such a call takes or gives.
fn allocations<R: Record>() -> [usize; 7] {
    fn count<T>(mut work: impl FnMut() -> T) -> usize {
        let mut round = || {
            (0..1_000).for_each(|_| drop(black_box(work())));
            advance(Duration::ZERO);
        };
        round();
        let region = Region::new(ALLOCATOR);
        round();
        (region.change().allocations + region.change().reallocations).div_ceil(1_000)
    }

    testing::app().run(|| {
        let (loads, key) = (stored(0), R::key(1));
        let (cache, value) = (cache::<R>(loads), R::load(key.clone()));
        cache.set(key.clone(), value.clone());
        let read = |key: Stored<Option<R::Key>>| {
            let page = mount(|| use_cached(cache, move || key.get()));
            assert_eq!(page.data.with(Option::is_some), key.with(Option::is_some));
            page.unmount();
        };
        let (none, some) = (stored(None), stored(Some(key.clone())));
        let counts = [
            count(|| read(none)),
            count(|| read(some)),
            count(|| cache.get(&key).unwrap()),
            count(|| cache.prefetch(key.clone())),
            count(|| cache.fetch(key.clone())),
            count(|| key.clone()),
            count(|| value.clone()),
        ];
        assert_eq!(loads.get(), 0);
        counts
    })
}

const TIMES: [&str; 7] = [
    "a key's life: read, loaded, invalidated, left and dropped",
    "a `get`",
    "a reader that hits, mounted and unmounted",
    "`invalidate` of one key, and its reload",
    "`invalidate_where`, for each key that it passes over",
    "`invalidate_where`, more for each key that it reloads",
    "`invalidate_all`, for each key that it reloads",
];

fn times<R: Record>(size: usize) -> [f64; 7] {
    let app = testing::app();
    app.run(|| {
        let (loads, keys) = (stored(0), Vec::from_iter((0..size).map(R::key)));
        let cache = cache::<R>(loads);
        let read = |key: &R::Key| {
            let key = key.clone();
            let reader = use_cached(cache, move || key.clone());
            effect(move || reader.data.with(|data| _ = black_box(data)));
        };
        let reload = |expected: usize, invalidate: &dyn Fn()| {
            loads.set(0);
            invalidate();
            advance(Duration::ZERO);
            assert_eq!(loads.get(), expected);
        };

        let start = Instant::now();
        let page = mount(|| keys.iter().for_each(read));
        reload(size, &|| ());
        let loaded = start.elapsed();
        reload(size, &|| cache.invalidate_all());
        let reloaded = start.elapsed();

        let mut spread = (0..).map(|turn: usize| &keys[turn * 7_919 % size]);
        let mut key = || spread.next().unwrap();
        let get = best_time(&mut || assert!(cache.get(key()).is_some()));
        let hit = best_time(&mut || mount(|| read(key())).unmount());
        let one = best_time(&mut || {
            let key = key();
            reload(1, &|| cache.invalidate(key));
        });
        let some = |matches: usize| {
            best_time(&mut || {
                reload(matches, &|| {
                    let mut seen = 0..;
                    cache.invalidate_where(|key| (black_box(key), seen.next()).1 < Some(matches));
                });
            })
        };
        let (none, many) = (some(0), some(size / 10));

        let start = Instant::now();
        page.unmount();
        advance(Duration::from_secs(300));
        let dropped = start.elapsed();
        assert!(keys.iter().all(|key| cache.get(key).is_none()));

        let each = |time: Duration, count: usize| time.as_nanos() as f64 / count as f64;
        [
            each(reloaded + dropped, size),
            each(get, 1),
            each(hit, 1),
            each(one, 1),
            each(none, size),
            each(many.saturating_sub(none), size / 10),
            each(reloaded - loaded, size),
        ]
    })
}

/// The best of three, each in a new process, so that every size pays for fresh memory.
fn times_apart(kind: &str, size: usize) -> Vec<f64> {
    let mut best = vec![f64::MAX; TIMES.len()];
    for _ in 0..3 {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output = command.args([kind, &size.to_string()]).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let text = String::from_utf8(output.stdout).unwrap();
        for (best, line) in best.iter_mut().zip(text.lines()) {
            *best = best.min(line.parse().unwrap());
        }
    }
    best
}

fn main() {
    if let [_, kind, size] = &Vec::from_iter(std::env::args())[..] {
        let times = if kind == "numbers" {
            times::<u64>
        } else {
            times::<User>
        };
        return (times(size.parse().unwrap()).iter()).for_each(|time| println!("{time}"));
    }

    println!(
        "| allocations | reader of no key | reader that hits | `get` | `prefetch` | `fetch` \
         | a key's `clone` | a value's `clone` |\n| --- |{}",
        " ---: |".repeat(7)
    );
    for (name, counts) in [
        ("numbers", allocations::<u64>()),
        ("`String` keys, struct values", allocations::<User>()),
    ] {
        println!(
            "| {name} | {} |",
            counts.map(|it| it.to_string()).join(" | ")
        );
    }

    println!(
        "\n| ns | numbers, 10,000 keys | 100,000 | structs, 10,000 keys | 100,000 |\n| --- |{}",
        " ---: |".repeat(4)
    );
    let columns = ["numbers", "structs"].map(|kind| SIZES.map(|size| times_apart(kind, size)));
    for (row, name) in TIMES.into_iter().enumerate() {
        let cells = columns.iter().flatten().map(|it| format!("{:.0}", it[row]));
        println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
    }
}
