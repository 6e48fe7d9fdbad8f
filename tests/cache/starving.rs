//! What a key does when its loads are lost again and again.

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::finish;

use crate::server::*;
use crate::wait;

/// Key 1 has a reader and the value 7. Its load, for 103, is outdated and has a second to go.
fn starving() -> (Server, Numbers, Cached<u32, &'static str>) {
    let (server, cache) = serve();
    cache.set(1, 7);
    let reader = use_cached(cache, || 1);
    for _ in 0..4 {
        wait(1);
        server.change();
        cache.invalidate(&1);
    }
    (server, cache, reader)
}

#[composables::test]
fn an_outdated_answer_lands_but_is_stale_and_is_followed_by_the_last() {
    let (_, _, reader) = starving();
    wait(1);
    assert_eq!(state(reader), "103 fetching");
    wait(2);
    assert_eq!(state(reader), "104");
}

#[composables::test]
fn an_outdated_answer_never_lands_over_a_set_a_clear_or_a_draft() {
    let (_, cache, reader) = starving();
    cache.set(1, 8);
    wait(9);
    assert_eq!(state(reader), "8");

    let (_, cache, reader) = starving();
    cache.clear();
    wait(1);
    assert_eq!(state(reader), "loading fetching");

    let (_, cache, reader) = starving();
    let _draft = cache.optimistic(1, |n| *n += 2);
    wait(9);
    assert_eq!(state(reader), "9");
}

#[composables::test]
async fn a_fetch_gets_an_outdated_answer_only_if_it_came_before_the_change() {
    let (server, cache) = serve();
    let early = cache.fetch(1);
    for _ in 0..4 {
        wait(1);
        server.change();
        cache.invalidate(&1);
    }
    let late = cache.fetch(1);
    assert_eq!(
        [finish(early).await, finish(late).await],
        [Ok(103), Ok(104)]
    );
}

#[composables::test]
fn a_fetch_ends_though_sets_or_drafts_never_pause() {
    let changes: [fn(Numbers); 2] = [
        |cache| cache.set(1, cache.get(&1).unwrap() + 1),
        |cache| cache.optimistic(1, |n| *n += 1).commit(),
    ];
    for (change, expected) in changes.into_iter().zip([4, 3]) {
        let ((_, cache), got) = (serve(), stored(None));
        cache.set(1, 0);
        spawn(async move { got.set(Some(cache.fetch(1).await)) });
        (0..6).for_each(|_| (wait(1), change(cache)).1);
        assert_eq!(got.get(), Some(Ok(expected)));
    }
}

#[composables::test]
fn a_key_with_no_value_gets_one_under_drafts_that_never_pause() {
    for do_overlap in [false, true] {
        let (_, cache) = serve();
        let reader = use_cached(cache, || 1);
        let mut draft = cache.optimistic(1, |_| ());
        for _ in 0..7 {
            wait(1);
            let next = || cache.optimistic(1, |n| *n += 1_000);
            draft = if do_overlap {
                let next = next();
                (draft.commit(), next).1
            } else {
                (draft.commit(), wait(0), next()).2
            };
        }
        let with_draft = reader.data.get().unwrap();
        drop(draft);
        assert_eq!(reader.data.get(), Some(with_draft - 1_000));
        wait(2);
        assert_eq!(state(reader), "100");
    }
}

#[composables::test]
async fn a_fetch_takes_the_answer_to_a_retry_that_went_out_after_the_change() {
    let (server, cache) = serve_with(Options::new().retry(1));
    use_cached(cache, || 1);
    server.is_down.set(true);
    (0..4).for_each(|_| (wait(1), cache.invalidate(&1)).1);
    server.is_down.set(false);
    server.change();
    assert_eq!(finish(cache.fetch(1)).await, Ok(101));
}
