//! `fetch` and `prefetch`, and what outdates a load.

use composables::testing::finish;
use composables::{hooks::*, prelude::*};

use crate::server::*;
use crate::{secs, wait};

#[composables::test]
async fn fetches_prefetches_and_readers_share_a_load_and_its_failure() {
    let (server, cache) = serve_with(fresh());
    server.is_down.set(true);
    cache.prefetch(1);
    let (first, second, reader) = (cache.fetch(1), cache.fetch(1), use_cached(cache, || 1));
    wait(2);
    assert_eq!([first.await, second.await], [Err("down"); 2]);
    assert_eq!((state(reader), server.asked()), ("down".into(), vec![1]));

    server.is_down.set(false);
    assert_eq!(finish(cache.fetch(1)).await, Ok(100));
    cache.prefetch(1);
    assert_eq!(cache.fetch(1).await, Ok(100));
    wait(2);
    assert_eq!(server.asked(), [1]);
}

#[composables::test]
async fn a_fetch_whose_answer_is_outdated_waits_for_the_next() {
    let outdate: [fn(Numbers); 7] = [
        |cache| cache.invalidate(&1),
        |cache| cache.invalidate_where(|key| *key == 1),
        |cache| cache.invalidate_all(),
        |cache| cache.set(1, 7),
        |cache| cache.remove(&1),
        |cache| cache.clear(),
        |cache| cache.optimistic(1, |_| ()).commit(),
    ];
    for outdate in outdate {
        let (server, cache) = serve();
        let call = cache.fetch(1);
        wait(1);
        server.change();
        outdate(cache);
        wait(1);
        assert_ne!(cache.get(&1), Some(100));
        assert_eq!((finish(call).await, server.asked()), (Ok(101), vec![1, 1]));
    }
}

#[composables::test]
fn an_invalidation_reloads_keys_in_use_now_and_others_at_their_next_use() {
    let (server, cache) = serve_with(fresh());
    (1..=4).for_each(|key| cache.set(key, 7));
    let readers = [1, 3].map(|key| use_cached(cache, move || key));
    cache.invalidate_where(|key| *key <= 2);
    wait(2);
    assert_eq!(readers.map(state), ["100", "7"]);
    assert_eq!(server.asked(), [1]);
    let readers = [2, 4].map(|key| use_cached(cache, move || key));
    assert_eq!(readers.map(state), ["7 fetching", "7"]);
}

#[composables::test]
fn keys_reload_in_the_order_that_they_came() {
    let (server, cache) = serve();
    (0..50).for_each(|key| _ = use_cached(cache, move || key));
    wait(2);
    server.asked();
    cache.invalidate_all();
    wait(2);
    assert_eq!(server.asked(), Vec::from_iter(0..50));
}

#[composables::test]
fn a_predicate_may_use_the_cache() {
    let (_, cache) = serve_with(fresh());
    (1..=3).for_each(|key| cache.set(key, key));
    cache.invalidate_where(|key| {
        cache.remove(&3);
        cache.get(key) != Some(1)
    });
    let readers = [1, 2, 3].map(|key| state(use_cached(cache, move || key)));
    assert_eq!(readers, ["1", "2 fetching", "loading fetching"]);
}

#[composables::test]
fn a_load_lands_when_its_fetch_is_dropped_or_cancelled() {
    let (server, cache) = serve();
    let page = mount(|| spawn(async move { cache.fetch(1).await }));
    let (second, third) = (cache.fetch(2).task(), cache.fetch(3).task());
    wait(1);
    page.unmount();
    second.cancel();
    third.cancel();
    cache.invalidate(&3);
    wait(9);
    assert_eq!(
        [1, 2, 3].map(|key| cache.get(&key)),
        [Some(100), Some(200), None]
    );
    assert_eq!(server.asked(), [2, 3, 1]);
    wait(300);
    assert_eq!([1, 2].map(|key| cache.get(&key)), [None; 2]);
}

#[composables::test]
async fn retries_back_off_and_only_the_last_failure_shows() {
    let ((server, cache), start) = (serve_with(Options::new().retry(2).backoff(secs(5))), now());
    server.is_down.set(true);
    let reader = use_cached(cache, || 1);
    wait(3);
    assert_eq!(state(reader), "loading fetching");
    finish(reader.settled()).await;
    assert_eq!(now() - start, secs(2 + 5 + 2 + 10 + 2));
    assert_eq!((state(reader), server.asked()), ("down".into(), vec![1; 3]));
}

#[composables::test]
async fn a_time_limit_ends_an_attempt_and_retry_if_judges_it() {
    let options = Options::new().timeout((secs(1), "slow")).retry(3);
    let (server, cache) = serve_with(options.retry_if(|error| *error != "slow"));
    assert_eq!(finish(cache.fetch(1)).await, Err("slow"));
    assert_eq!(server.asked(), [1]);
}

#[composables::test]
fn retries_stop_with_the_last_reader_but_go_on_for_a_prefetch() {
    let (server, cache) = serve_with(Options::new().retry(2));
    server.is_down.set(true);
    let page = mount(|| use_cached(cache, || 1));
    cache.prefetch(2);
    wait(1);
    page.unmount();
    wait(60);
    assert_eq!(server.asked(), [1, 2, 2, 2]);
}

#[composables::test]
fn focus_and_reconnection_reload_the_stale_keys_that_have_readers() {
    let reports: [fn(HostWindow, bool); 3] = [
        HostWindow::set_focused,
        HostWindow::set_visible,
        HostWindow::set_online,
    ];
    for report in reports {
        let (server, cache) = serve_with(fresh());
        let never = Options::new().reload_on_focus(false);
        let other = server.cache(never.reload_on_reconnect(false));
        use_cached(cache, || 1);
        use_cached(other, || 4);
        cache.set(2, 7);
        wait(70);
        cache.set(3, 7);
        use_cached(cache, || 3);
        server.asked();

        report(HostWindow::current(), false);
        wait(2);
        assert_eq!(server.asked(), [0; 0]);
        report(HostWindow::current(), true);
        wait(2);
        assert_eq!(server.asked(), [1]);
    }
}

#[composables::test]
fn after_a_clear_only_a_fetch_that_is_still_awaited_loads_again() {
    let (server, cache) = serve();
    let page = mount(|| spawn(async move { cache.fetch(1).await }));
    cache.fetch(2);
    let kept = cache.fetch(3).task();
    wait(1);
    server.asked();

    cache.clear();
    page.unmount();
    wait(9);
    assert_eq!(
        [1, 2, 3].map(|key| cache.get(&key)),
        [None, None, Some(300)]
    );
    assert_eq!((server.asked(), kept.is_finished()), (vec![3], true));
}
