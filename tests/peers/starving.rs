//! Input that never pauses, and loads that never end.

use composables::hooks::*;

use crate::probe::*;
use crate::server::*;

#[composables::test]
fn mutations_each_with_a_refresh_let_an_answer_through() {
    let server = Server::up(500);
    let page = server.resource(ResourceOptions::new());
    every(300, MINUTE, || (page.mutate(|_| ()), page.refresh()).1);
    assert_eq!(page.data.get(), Some(1_000));
}

#[composables::test]
fn mutations_that_never_pause_let_a_lists_pages_through() {
    let list = Server::up(500).list();
    every(300, 1_800, || (list.mutate(|_| ()), list.load_more()).1);
    assert_eq!(list.items.get(), [1_000, 2_000, 3_000]);
}

#[composables::test]
fn a_starving_load_does_not_undo_a_mutation() {
    let server = Server::up(500);
    let page = server.resource(ResourceOptions::new());
    pass(500);
    let data = Log::of(move || page.data.get().unwrap());
    every(100, 600, || {
        server.change();
        page.mutate(|data| *data = data.map(|n| n + 1));
        page.refresh();
    });
    pass(MINUTE);
    assert_eq!(
        data.take(),
        [1_000, 1_001, 1_002, 1_003, 1_004, 1_005, 1_006, 1_006]
    );
}

#[composables::test]
fn a_persons_retry_cuts_short_the_wait_of_retries_however_often_it_has() {
    let server = Server::down(50);
    let page = use_cached(
        server.cache_with(CacheOptions::new().retry(5).backoff(ms(8_000))),
        || 1,
    );
    let other = server.resource(ResourceOptions::new().retry(5).backoff(ms(8_000)));
    every(2_000, 6_000, || (page.refresh(), other.refresh()).1);
    pass(2_000);
    server.is_down.set(false);
    page.refresh();
    other.refresh();
    pass(50);
    assert_eq!([page.data.get(), other.data.get()], [Some(1_000); 2]);
}

#[composables::test]
fn a_starving_answer_does_not_take_back_a_committed_draft() {
    let server = Server::up(500);
    let cache = server.cache();
    let page = use_cached(cache, || 1);
    let data = Log::of(move || page.data.get());
    every(300, 3_000, || {
        let draft = cache.optimistic(1, |n| *n += 1);
        server.change();
        draft.commit();
    });
    pass(MINUTE);
    let data = Vec::from_iter(data.take().into_iter().flatten());
    assert!(data.is_sorted(), "{data:?}");
    assert_eq!(
        (data.iter().max(), data.last()),
        (Some(&1_010), Some(&1_010))
    );
}
