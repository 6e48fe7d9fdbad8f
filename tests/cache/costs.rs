//! What a hit costs, and what is left behind.

use allocation_counter::measure;
use composables::{hooks::*, prelude::*};

use crate::server::*;
use crate::wait;

#[composables::test]
fn a_hit_allocates_nothing_beyond_the_reader() {
    let (_, cache) = serve_with(fresh());
    (0..1_000).for_each(|key| cache.set(key, key));
    let read = |key: Option<u32>| {
        let page = mount(|| use_cached(cache, move || key));
        assert_eq!((page.data.get(), page.fetching.get()), (key, false));
        page.unmount();
    };
    // The runtime's own tables grow once.
    read(Some(0));
    let of_no_key = measure(|| (0..1_000).for_each(|_| read(None)));
    let of_hits = measure(|| (0..1_000).for_each(|key| read(Some(key))));
    assert!(of_hits.count_total <= 12 * 1_000, "{of_hits:?}");
    assert_eq!(of_hits.count_total, of_no_key.count_total);
    assert_eq!(of_hits.bytes_total, of_no_key.bytes_total);
}

#[composables::test]
fn a_change_of_key_a_get_and_a_prefetch_that_hit_allocate_nothing() {
    let ((_, cache), id) = (serve_with(fresh()), signal(0));
    (0..1_000).for_each(|key| cache.set(key, key));
    let reader = use_cached(cache, id);
    let hit = |key| {
        id.set(key);
        cache.prefetch(999 - key);
        assert_eq!([reader.data.get(), cache.get(&key)], [Some(key); 2]);
    };
    (0..3).for_each(hit);
    assert_eq!(measure(|| (0..1_000).for_each(hit)).count_total, 0);
}

#[composables::test]
fn an_invalidation_wakes_only_what_it_matches() {
    let ((server, cache), runs) = (serve_with(fresh()), stored(0));
    for key in 0..2_000 {
        cache.set(key, key);
        let reader = use_cached(cache, move || key);
        effect(move || (state(reader), runs.update(|n| *n += 1)).1);
    }
    runs.set(0);
    cache.invalidate(&7);
    cache.invalidate_where(|key| key % 1_000 == 1);
    wait(2);
    assert_eq!((runs.get(), server.asked()), (6, vec![7, 1, 1_001]));
}

#[composables::test]
fn keys_that_have_gone_or_never_came_leave_no_memory(app: &App) {
    let (cache, id) = (use_cache(async |key: u32| Ok::<_, ()>(key)), signal(0));
    let reader = use_cached(cache, id);
    effect(move || _ = (reader.data.get(), cache.get(&(id.get() + 1_000_000))));
    let round = |from: u32| {
        for key in from..from + 12_000 {
            id.set(key);
            cache.fetch(key);
        }
        wait(301);
    };
    round(1);
    round(20_000);
    let left = measure(|| round(40_000)).bytes_current;
    assert!(left < 1_000, "{left} bytes");
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[test]
fn many_drafts_that_end_with_no_read_between_them_cost_one_pass() {
    type Drafts = Vec<CacheDraft<u32>>;
    let endings: [(fn(Drafts), u32); 4] = [
        (drop, 0),
        (|all| all.into_iter().rev().for_each(drop), 0),
        (|all| all.into_iter().for_each(CacheDraft::commit), 500),
        (
            |all| (all.into_iter().zip(1..)).for_each(|(it, n)| it.commit_with(n)),
            500,
        ),
    ];
    for ((end, expected), has_reader) in
        endings.into_iter().flat_map(|it| [(it, true), (it, false)])
    {
        composables::testing::app().run(|| {
            let ((_, cache), calls) = (serve(), stored(0));
            cache.set(1, 0);
            let add_one = move |n: &mut u32| (calls.update(|calls| *calls += 1), *n += 1).1;
            let drafts = Vec::from_iter((0..500).map(|_| cache.optimistic(1, add_one)));
            if has_reader {
                let reader = use_cached(cache, || 1);
                effect(move || _ = reader.data.get());
                batch(|| end(drafts));
            } else {
                end(drafts);
            }
            assert_eq!(cache.get(&1), Some(expected));
            assert!(calls.get() <= 2 * 500, "{} calls", calls.get());
        });
    }
}

#[composables::test]
fn drafts_that_overlap_for_ever_do_not_pile_up() {
    let (_, cache) = serve();
    cache.set(1, 0);
    let mut open = cache.optimistic(1, |n| *n += 1);
    let mut save = |times| {
        for _ in 0..times {
            std::mem::replace(&mut open, cache.optimistic(1, |n| *n += 1)).commit();
        }
    };
    save(100);
    let left = measure(|| save(5_000)).bytes_current;
    assert!(left < 4_000, "{left} bytes");
    assert_eq!(cache.get(&1), Some(5_101));
}
