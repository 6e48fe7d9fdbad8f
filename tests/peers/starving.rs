//! Input that never pauses, and loads that never end.

use composables::{hooks::*, prelude::*};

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

#[test]
fn refreshes_that_never_pause_let_a_failure_through() {
    let seen = for_each_kind(|kind| {
        let read = Read::new(kind, Server::down(2_000));
        let failed = Log::of(move || read.has_failed());
        use_interval(ms(300), move || read.refresh());
        pass(MINUTE);
        failed.take().contains(&true)
    });
    assert_eq!(seen, [true; 5]);
}

#[composables::test]
fn invalidations_that_never_pause_do_not_hide_a_failure_behind_retries() {
    let cache = Server::down(50).cache_with(CacheOptions::new().retry(3));
    let page = use_cached(cache, || 1);
    let failed = Log::of(move || page.error.get().is_some());
    use_interval(ms(2_000), move || cache.invalidate(&1));
    pass(MINUTE);
    assert!(failed.take().contains(&true));
}

#[composables::test]
fn a_queued_resource_rests_soon_after_its_refreshes_stop() {
    let server = Server::up(2_000);
    let page = server.resource(ResourceOptions::new().overlap(Overlap::Queue));
    every(300, 30_000, || page.refresh());
    server.count();
    pass(10 * MINUTE);
    at_most([server.count()], 2);
}

#[composables::test]
fn a_key_that_failed_while_starving_shows_its_error() {
    let cache = Server::down(2_000).cache();
    let page = use_cached(cache, || 1);
    let mut frames_with_an_error = 0;
    use_interval(ms(1_500), move || cache.invalidate(&1));
    every(16, 5 * MINUTE, || {
        frames_with_an_error += usize::from(page.error.get().is_some())
    });
    assert!(frames_with_an_error > 0);
}

#[composables::test]
fn a_starving_resource_reports_its_failures() {
    let errors = stored(0);
    let page = Server::down(2_000)
        .resource(ResourceOptions::new().on_error(move |_| errors.update(|n| *n += 1)));
    use_interval(ms(1_500), move || page.refresh());
    pass(5 * MINUTE);
    assert!(errors.get() > 0);
}

#[test]
fn a_refresh_loads_within_a_minute_of_the_end_of_an_hour_of_hanging_loads() {
    let waits = for_each_kind(|kind| {
        let server = Server::up(FOR_EVER);
        let read = Read::new(kind, server);
        use_interval(ms(5_000), move || read.refresh());
        pass(60 * MINUTE);
        server.delay.set(50);
        read.refresh();
        time_until(move || read.data.get().is_some())
    });
    at_most(waits, 60_000);
}
