//! What goes on, and what stops, when a reader leaves or changes its key.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

#[composables::test]
fn a_poll_leaves_with_the_key_that_it_was_for() {
    let (server, id) = (Server::up(50), signal(1));
    use_cached_with(server.cache(), id, CachedOptions::new().poll(ms(1_000)));
    every(20, 40, || id.update(|n| *n += 1));
    pass(2_200);
    assert_eq!(server.asked.take(), [1, 2, 3, 3, 3]);
}

#[composables::test]
fn a_fetch_ends_when_the_last_reader_leaves_during_its_retries() {
    let (server, answer) = (Server::down(50), stored(None));
    let cache = server.cache_with(CacheOptions::new().retry(2));
    let page = mount(|| use_cached(cache, || 1));
    spawn(async move { answer.set(Some(cache.fetch(1).await)) });
    pass(100);
    page.unmount();
    server.is_down.set(false);
    pass(MINUTE);
    assert_eq!(
        (answer.get(), server.times()),
        (Some(Ok(1_000)), vec![0, 1_050])
    );
}

#[composables::test]
fn a_reader_that_comes_back_during_the_wait_for_a_retry_gets_data() {
    let server = Server::down(50);
    let cache = server.cache_with(CacheOptions::new().retry(2));
    let page = mount(|| use_cached(cache, || 1));
    pass(100);
    page.unmount();
    pass(100);
    server.is_down.set(false);
    let page = use_cached(cache, || 1);
    pass(900);
    assert_eq!(page.data.get(), Some(1_000));
}

#[composables::test]
fn a_fetch_gets_its_value_from_a_cache_that_keeps_nothing() {
    let answer = stored(None);
    let cache = Server::up(50).cache_with(CacheOptions::new().keep_for(ms(0)));
    spawn(async move { answer.set(Some(cache.fetch(1).await)) });
    pass(51);
    assert_eq!((answer.get(), cache.get(&1)), (Some(Ok(1_000)), None));
}

#[composables::test]
fn a_time_limit_keeps_a_poll_going_past_a_load_that_hangs() {
    let server = Server::up(FOR_EVER);
    let cache = server.cache_with(CacheOptions::new().timeout((ms(5_000), "slow")));
    let page = use_cached_with(cache, || 1, CachedOptions::new().poll(ms(1_000)));
    pass(1);
    server.delay.set(50);
    pass(6_049);
    assert_eq!(
        (page.data.get(), server.times()),
        (Some(1_000), vec![0, 6_000])
    );
}

#[test]
fn an_unmount_during_the_wait_of_a_loop_sends_nothing_more() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let page = mount(|| {
            let read = Read::new(kind, server);
            on_failure(read.error, move || read.refresh());
        });
        pass(500);
        page.unmount();
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [1; 5]);
}
