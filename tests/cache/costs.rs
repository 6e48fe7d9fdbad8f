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
