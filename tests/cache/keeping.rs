//! `keep_for` and `capacity`.

use std::time::Duration;

use composables::{hooks::*, prelude::*};

use crate::server::*;
use crate::{secs, wait};

fn kept(cache: Numbers) -> Vec<u32> {
    (0..10).filter(|key| cache.get(key).is_some()).collect()
}

#[composables::test]
fn a_key_goes_five_minutes_after_its_last_use() {
    let (_, cache) = serve_with(Options::new().fresh_for(Duration::MAX));
    (1..=4).for_each(|key| cache.set(key, 7));
    let page = mount(|| use_cached(cache, || 1));
    wait(100);
    cache.prefetch(2);
    cache.invalidate(&3);
    wait(199);
    assert_eq!(kept(cache), [1, 2, 3, 4]);
    wait(1);
    assert_eq!(kept(cache), [1, 2]);
    wait(1_000);
    page.unmount();
    wait(299);
    assert_eq!(kept(cache), [1]);
    wait(1);
    assert_eq!(kept(cache), [0; 0]);
}

#[composables::test]
fn capacity_lets_the_longest_unused_go_first() {
    let (_, cache) = serve_with(fresh().capacity(3));
    (1..=3).for_each(|key| cache.set(key, 7));
    cache.fetch(1);
    cache.set(4, 7);
    assert_eq!(kept(cache), [1, 3, 4]);
    mount(|| use_cached(cache, || 3)).unmount();
    cache.set(5, 7);
    assert_eq!(kept(cache), [3, 4, 5]);
}

#[composables::test]
async fn a_key_in_use_outlasts_any_limit() {
    let (_, cache) = serve_with(Options::new().capacity(0).keep_for(secs(0)));
    let page = mount(|| {
        use_cached(cache, || 1);
        use_cached_with(cache, || 2, CachedOptions::new().ready(false));
    });
    let (draft, call) = (cache.optimistic(3, |_| ()), cache.fetch(4));
    (2..=3).for_each(|key| cache.set(key, 7));
    wait(1_000);
    assert_eq!((kept(cache), call.await), (vec![1, 2, 3], Ok(400)));
    page.unmount();
    draft.commit();
    assert_eq!(kept(cache), [0; 0]);
}

#[composables::test]
fn an_idle_cache_has_one_timer_and_an_empty_one_none(app: &App) {
    let (_, cache) = serve();
    let empty = app.inspect().counts();
    assert_eq!((empty.timers, empty.tasks), (0, 0));
    for key in 0..100 {
        cache.prefetch(key);
        wait(2);
    }
    let idle = app.inspect().counts();
    assert_eq!((idle.timers, idle.tasks), (1, 1));
    wait(300);
    assert_eq!(app.inspect().counts(), empty);
    cache.set(1, 7);
    cache.prefetch(2);
    cache.clear();
    assert_eq!(app.inspect().counts(), empty);
}

#[composables::test]
fn the_longest_durations_mean_for_ever(app: &App) {
    let options = Options::new().fresh_for(Duration::MAX);
    let (server, cache) = serve_with(options.keep_for(Duration::MAX));
    cache.set(1, 7);
    wait(1_000_000_000);
    assert_eq!(app.inspect().counts().timers, 0);
    let reader = use_cached_with(cache, || 1, CachedOptions::new().poll(Duration::MAX));
    wait(1_000_000_000);
    assert_eq!((state(reader), server.asked()), ("7".into(), vec![]));
}
