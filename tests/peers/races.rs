//! Answers that cross with writes, and readers that share a key.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

#[composables::test]
fn a_set_clears_the_error_for_every_reader() {
    let cache = Server::down(50).cache();
    let readers = [(); 2].map(|()| use_cached(cache, || 1));
    pass(50);
    assert_eq!(readers.map(|it| it.error.get()), [Some("down"); 2]);
    cache.set(1, 7);
    assert_eq!(
        readers.map(|it| (it.data.get(), it.error.get())),
        [(Some(7), None); 2]
    );
}

#[composables::test]
fn a_failure_that_was_asked_for_before_a_set_does_not_show() {
    let cache = Server::down(500).cache_with(CacheOptions::new().retry(2));
    let page = use_cached(cache, || 1);
    pass(700);
    cache.set(1, 7);
    pass(MINUTE);
    assert_eq!(
        (page.data.get(), page.error.get(), page.fetching.get()),
        (Some(7), None, false)
    );
}

#[composables::test]
fn a_set_of_the_old_value_does_not_lose_an_invalidation() {
    let server = Server::up(500);
    let cache = server.cache_with(CacheOptions::new().fresh_for(ms(FOR_EVER)));
    let page = use_cached(cache, || 1);
    pass(500);
    server.change();
    cache.invalidate(&1);
    pass(100);
    cache.optimistic(1, |_| ()).commit_with(1_000);
    pass(MINUTE);
    assert_eq!(page.data.get(), Some(1_001));
}

#[composables::test]
fn a_refused_draft_goes_back_to_the_committed_one_though_the_reload_fails() {
    let cache = Server::down(50).cache();
    cache.set(1, 0);
    let page = use_cached(cache, || 1);
    cache.optimistic(1, |n| *n += 1).commit();
    pass(50);
    drop(cache.optimistic(1, |n| *n += 10));
    pass(MINUTE);
    assert_eq!((page.data.get(), page.error.get()), (Some(1), Some("down")));
}

#[composables::test]
fn one_ready_reader_loads_for_those_that_are_not() {
    let server = Server::up(50);
    let cache = server.cache();
    let idle = use_cached_with(cache, || 1, CachedOptions::new().ready(false));
    let page = mount(|| use_cached(cache, || 1));
    pass(50);
    server.change();
    cache.invalidate(&1);
    pass(50);
    page.unmount();
    cache.invalidate(&1);
    pass(MINUTE);
    assert_eq!(
        (idle.data.get(), server.times()),
        (Some(1_001), vec![0, 50])
    );
}

#[composables::test]
fn the_next_user_does_not_see_the_last_ones_error() {
    let cache = Server::down(50).cache();
    let page = use_cached(cache, || 1);
    on_failure(page.error, move || cache.clear());
    pass(500);
    assert_eq!(
        (use_cached(cache, || 1).error.get(), page.error.get()),
        (None, None)
    );
}

#[composables::test]
fn a_sign_out_during_a_wait_sends_nothing_more() {
    let server = Server::down(50);
    let cache = server.cache();
    let page = mount(|| {
        let page = use_cached(cache, || 1);
        on_failure(page.error, move || page.refresh());
    });
    pass(500);
    cache.clear();
    page.unmount();
    pass(MINUTE);
    assert_eq!(server.times(), [0]);
}

#[composables::test]
fn rows_that_move_or_repeat_a_key_load_nothing_more() {
    let (server, rows) = (Server::up(50), signal(vec![('a', 1), ('b', 2), ('c', 1)]));
    let cache = server.cache();
    let readers = use_keyed(
        rows,
        |row| row.0,
        move |row| use_cached(cache, move || row.get().1),
    );
    pass(50);
    rows.update(|rows| rows.swap(0, 1));
    pass(50);
    let data = Vec::from_iter(readers.get().iter().map(|it| it.data.get().unwrap()));
    assert_eq!(
        (data, server.asked.take()),
        (vec![2_000, 1_000, 1_000], vec![1, 2])
    );
}

/// TanStack/query#8046.
#[composables::test]
fn a_page_that_is_retried_does_not_load_the_earlier_ones_again() {
    let server = Server::up(50);
    let fetcher = async move |(), cursor: Option<u32>| {
        let page = cursor.unwrap_or(1);
        Ok::<_, Failure>((vec![server.get(page).await?], Some(page + 1)))
    };
    let list = use_infinite_with((), fetcher, InfiniteOptions::new().retry(2));
    pass(50);
    server.is_down.set(true);
    list.load_more();
    pass(MINUTE);
    assert_eq!(
        (list.items.get(), server.asked.take()),
        (vec![1_000], vec![1, 2, 2, 2])
    );
}
