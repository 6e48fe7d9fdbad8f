//! Faults that have been reported against other caches.

use composables::testing::finish;
use composables::{hooks::*, prelude::*};

use crate::probes::logged;
use crate::server::*;
use crate::{secs, show, wait};

/// TanStack/query#8530, and zakstucke/leptos-fetch#41.
#[composables::test]
fn an_invalidation_during_the_first_load_is_not_lost() {
    let (server, cache) = serve_with(fresh());
    let reader = use_cached(cache, || 1);
    show(move || reader.data.get());
    wait(1);
    server.change();
    cache.invalidate(&1);
    wait(9);
    assert_eq!(logged(), "None Some(101)");
}

/// TanStack/query#7963.
#[composables::test]
fn invalidations_in_a_row_ask_once() {
    let (server, cache) = serve_with(fresh());
    cache.set(1, 7);
    use_cached(cache, || 1).refresh();
    cache.invalidate(&1);
    cache.invalidate_all();
    wait(9);
    assert_eq!(server.asked(), [1]);
}

/// TanStack/query#8060.
#[composables::test]
async fn an_invalidation_does_not_fail_a_fetch_of_a_key_that_has_a_reader() {
    let (server, cache) = serve();
    use_cached(cache, || 1);
    wait(2);
    let call = cache.fetch(1);
    wait(1);
    server.change();
    cache.invalidate_all();
    assert_eq!(finish(call).await, Ok(101));
}

/// TanStack/query#1310.
#[composables::test]
fn an_invalidation_overrides_endless_freshness() {
    let (server, cache) = serve_with(Options::new().fresh_for(std::time::Duration::MAX));
    let reader = use_cached(cache, || 1);
    wait(2);
    server.change();
    cache.invalidate(&1);
    wait(2);
    assert_eq!(state(reader), "101");
}

/// TanStack/query#9238.
#[composables::test]
fn readers_go_on_working_after_a_clear() {
    let (server, cache) = serve();
    let reader = use_cached(cache, || 1);
    wait(2);
    cache.clear();
    assert_eq!(state(reader), "loading fetching");
    wait(2);
    server.change();
    cache.invalidate(&1);
    wait(2);
    assert_eq!(state(reader), "101");
}

/// TanStack/query#28 and #495, and zakstucke/leptos-fetch#41.
#[composables::test]
fn nothing_of_the_last_user_survives_a_clear() {
    let (server, cache) = serve_with(Options::new().retry(9));
    server.is_down.set(true);
    cache.prefetch(1);
    wait(1);
    server.is_down.set(false);
    cache.prefetch(2);
    let draft = cache.optimistic(3, |_| ());
    wait(1);
    server.asked();
    cache.clear();
    draft.commit_with(7);
    wait(60);
    assert_eq!([1, 2, 3].map(|key| cache.get(&key)), [None; 3]);
    assert_eq!(server.asked(), [0; 0]);
}

/// TanStack/query#589.
#[composables::test]
fn the_shortest_poll_counts_and_one_reader_leaving_does_not_stop_another() {
    let (server, cache) = serve();
    let polling = |period| use_cached_with(cache, || 1, CachedOptions::new().poll(secs(period)));
    polling(18);
    let eager = mount(|| [polling(8), polling(8)]);
    wait(32);
    assert_eq!(server.asked().len(), 4);
    eager.unmount();
    wait(40);
    assert_eq!(server.asked().len(), 2);
}

/// zakstucke/leptos-fetch#45.
#[composables::test]
fn polling_can_stop_while_the_user_is_away() {
    let (server, cache) = serve();
    let options = CachedOptions::new().poll(secs(5)).ready(use_window_focus());
    let reader = use_cached_with(cache, || 1, options);
    wait(2);
    HostWindow::current().set_focused(false);
    wait(600);
    assert_eq!((state(reader), server.asked()), ("100".into(), vec![1]));
    HostWindow::current().set_focused(true);
    wait(1);
    assert_eq!(server.asked(), [1]);
}

/// vercel/swr#1965 and #4100.
#[composables::test]
fn drafts_build_on_each_other_and_two_failures_leave_neither() {
    let (_, cache) = serve();
    cache.set(1, 0);
    show(move || cache.get(&1).unwrap());
    let [first, second] = [1, 10].map(|more| cache.optimistic(1, move |n| *n += more));
    drop(first);
    drop(second);
    assert_eq!(logged(), "0 1 11 10 0");
}

/// vercel/swr#425.
#[composables::test]
fn a_switch_that_is_flipped_twice_does_not_flash() {
    let (_, cache) = serve();
    cache.set(1, 0);
    let [on, off] = [1, 0].map(|to| cache.optimistic(1, move |n| *n = to));
    let switch = computed(move || cache.get(&1));
    show(move || switch.get());
    on.commit_with(1);
    off.commit_with(0);
    assert_eq!(logged(), "Some(0)");
}

/// vercel/swr#420.
#[composables::test]
fn an_earlier_answer_does_not_undo_a_set() {
    let (server, cache) = serve();
    let reader = use_cached(cache, || 1);
    wait(1);
    cache.set(1, 7);
    wait(9);
    assert_eq!((state(reader), server.asked()), ("7".into(), vec![1]));
}

/// vercel/swr#4266.
#[composables::test]
fn an_action_that_panics_before_it_waits_rolls_back() {
    let (_, cache) = serve();
    cache.set(1, 7);
    let save = async_callback(async move |()| {
        let _draft = cache.optimistic(1, |n| *n += 1);
        panic!("at once");
    });
    assert_eq!(crate::probes::panic_of(|| save.call(())), "at once");
    assert_eq!(cache.get(&1), Some(7));
}
