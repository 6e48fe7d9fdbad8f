//! Sound programs, which the rules against loops and starving must not hold up.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

#[test]
fn a_persons_retries_by_a_shortcut_all_go_out_at_once() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let read = Read::new(kind, server);
        use_hotkey("r", move || read.refresh());
        every(300, 2_400, || _ = HostWindow::current().press("r"));
        pass(1);
        server.count()
    });
    assert_eq!(counts, [9; 5]);
}

#[composables::test]
fn a_queue_of_writes_goes_on_at_once_after_those_that_are_refused() {
    let server = Server::down(50);
    let request = server.request(RequestOptions::new().overlap(Overlap::Queue));
    (0..40).for_each(|row| request.run(row));
    pass(60 * MINUTE);
    assert_eq!(server.times()[39], 1_950);
}

#[composables::test]
fn a_queue_of_equal_writes_goes_out_without_a_wait() {
    let server = Server::up(50);
    let request = server.request(RequestOptions::new().overlap(Overlap::Queue));
    (0..40).for_each(|_| request.run(1));
    pass(MINUTE);
    assert_eq!(server.times()[39], 1_950);
}

#[composables::test]
fn a_task_makes_the_same_call_ten_times_without_a_wait() {
    let server = Server::up(50);
    let take_next_job = server.request(RequestOptions::new());
    spawn(async move {
        for _ in 0..10 {
            _ = take_next_job.call(1).await;
        }
    });
    pass(MINUTE);
    assert_eq!(server.times(), Vec::from_iter((0..10).map(|n| n * 50)));
}

#[composables::test]
fn a_callback_sends_the_next_chunk_without_a_wait() {
    let (server, sent) = (Server::up(50), signal(0));
    let upload =
        server.request(RequestOptions::new().on_success(move |_| sent.update(|n| *n += 1)));
    watch_immediate(sent, move |&chunk, _| {
        if chunk < 40 {
            upload.run(chunk)
        }
    });
    pass(MINUTE);
    assert_eq!(server.times()[39], 1_950);
}

#[composables::test]
fn a_task_reads_back_each_of_its_writes_without_a_wait() {
    let (server, saves) = (Server::up(50), Server::up(50));
    let (cache, save) = (server.cache(), saves.request(RequestOptions::new()));
    spawn(async move {
        for row in 0..6 {
            _ = save.call(row).await;
            cache.invalidate(&1);
            _ = cache.fetch(1).await;
        }
    });
    pass(MINUTE);
    assert_eq!(server.times(), [50, 150, 250, 350, 450, 550]);
}

#[test]
fn each_refused_save_of_a_person_refreshes_the_list_at_once() {
    let times = for_each_kind(|kind| {
        let server = Server::up(50);
        let read = Read::new(kind, server);
        let save =
            Server::down(50).request(RequestOptions::new().on_error(move |_| read.refresh()));
        every(400, 2_400, || save.run(1));
        pass(MINUTE);
        server.times()
    });
    assert_eq!(times, [[0, 450, 850, 1_250, 1_650, 2_050, 2_450]; 5]);
}

#[test]
fn a_listener_that_the_first_answer_starts_refreshes_at_once() {
    let times = for_each_kind(|kind| {
        let (server, messages) = (Server::up(50), signal(0));
        let read = Read::new(kind, server);
        watch(computed(move || read.data.get().is_some()), move |_, _| {
            spawn(async move {
                for seen in 0.. {
                    wait_for(move || messages.get() > seen).await;
                    read.refresh();
                }
            });
        });
        every(400, 2_400, || messages.update(|n| *n += 1));
        pass(MINUTE);
        server.times()
    });
    assert_eq!(times, [[0, 400, 800, 1_200, 1_600, 2_000, 2_400]; 5]);
}

#[test]
fn an_interval_that_the_first_answer_mounts_keeps_its_period() {
    let times = for_each_kind(|kind| {
        let server = Server::up(50);
        let read = Read::new(kind, server);
        watch(computed(move || read.data.get().is_some()), move |_, _| {
            use_interval(ms(400), move || read.refresh());
        });
        pass(2_500);
        server.times()
    });
    assert_eq!(times, [[0, 450, 850, 1_250, 1_650, 2_050, 2_450]; 5]);
}

#[test]
fn an_interval_longer_than_the_backoff_keeps_its_period_through_an_outage() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let read = Read::new(kind, server);
        use_interval(ms(2_000), move || read.refresh());
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [31; 5]);
}

#[test]
fn an_interval_of_five_seconds_keeps_its_period_while_loads_time_out() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(4_500);
        let read = Read::new(kind, server);
        use_interval(ms(5_000), move || read.refresh());
        pass(5 * MINUTE);
        server.count()
    });
    assert_eq!(counts, [61; 5]);
}

#[composables::test]
fn a_quick_poll_keeps_its_period_through_an_outage() {
    let (runs, keys) = (Server::down(50), Server::down(50));
    runs.resource(ResourceOptions::new().poll(ms(50)));
    use_cached_with(keys.cache(), || 1, CachedOptions::new().poll(ms(50)));
    pass(MINUTE);
    assert_eq!([runs.count(), keys.count()], [601; 2]);
}

#[composables::test]
fn a_call_after_a_renewed_token_goes_out_at_once() {
    let (runs, keys) = (Server::down(50), Server::down(50));
    let (request, cache) = (runs.request(RequestOptions::new()), keys.cache());
    spawn(async move {
        _ = request.call(1).await;
        _ = Server::up(50).get(0).await;
        _ = request.call(1).await;
    });
    spawn(async move {
        _ = cache.fetch(1).await;
        _ = Server::up(50).get(0).await;
        _ = cache.fetch(1).await;
    });
    pass(MINUTE);
    assert_eq!([runs.times(), keys.times()], [[0, 100]; 2]);
}

#[composables::test]
fn a_page_that_is_opened_now_and_then_during_an_outage_loads_each_time() {
    let server = Server::down(50);
    let cache = server.cache();
    for _ in 0..10 {
        let page = mount(|| use_cached(cache, || 1));
        pass(3_000);
        page.unmount();
    }
    assert_eq!(server.times(), Vec::from_iter((0..10).map(|n| n * 3_000)));
}

#[composables::test]
fn a_search_answers_at_once_after_many_queries_that_failed() {
    let server = Server::down(50);
    let search = use_search(ms(200), async move |_: String| {
        Ok::<_, Failure>(vec![server.get(1).await?])
    });
    every(300, 9_000, || search.query.update(|text| text.push('a')));
    server.is_down.set(false);
    pass(250);
    assert_eq!(search.results.get(), [1_000]);
}

#[composables::test]
fn a_debounced_source_loads_at_once_after_many_values_that_failed() {
    let (server, typed) = (Server::down(50), signal(0));
    let found = use_resource(use_debounce(typed, ms(200)), async move |key| {
        server.get(key).await
    });
    every(400, 4_000, || typed.update(|n| *n += 1));
    server.is_down.set(false);
    pass(250);
    assert_eq!(found.data.get(), Some(10_000));
}

#[composables::test]
fn many_rows_that_fail_each_load_their_fallback_at_once() {
    let (photos, icons) = (Server::down(50), Server::up(50));
    for _ in 0..50 {
        let photo = photos.resource(ResourceOptions::new());
        on_failure(photo.error, move || {
            _ = icons.resource(ResourceOptions::new())
        });
    }
    pass(MINUTE);
    assert_eq!(icons.times(), [50; 50]);
}

#[composables::test]
fn one_failure_mounts_a_page_of_many_rows_at_once() {
    let (feed, rows) = (Server::down(50), Server::up(50));
    on_failure(feed.resource(ResourceOptions::new()).error, move || {
        (0..50).for_each(|_| _ = rows.resource(ResourceOptions::new()));
    });
    pass(MINUTE);
    assert_eq!(rows.times(), [50; 50]);
}

#[composables::test]
fn rows_that_scroll_into_view_load_at_once_beside_rows_that_failed() {
    let server = Server::down(10);
    every(16, 1_600, || _ = server.resource(ResourceOptions::new()));
    pass(1);
    assert_eq!(server.count(), 100);
}

#[composables::test]
fn a_resource_follows_a_cursor_from_its_own_answers_without_a_wait() {
    let (server, cursor) = (Server::up(50), signal(0));
    let options = ResourceOptions::new().on_success(move |_| cursor.update(|n| *n += 1));
    use_resource_with(cursor, async move |at| server.get(at).await, options);
    pass(5_000);
    assert_eq!(server.count(), 101);
}

#[composables::test]
fn a_change_of_filter_that_an_answer_sets_off_loads_at_once() {
    let (server, parent) = (Server::up(50), signal(1));
    let first = use_resource(parent, async |key| Server::up(50).get(key).await);
    use_infinite(first.data, async move |_, _: Option<u32>| {
        server.get(1).await.map(|it| (vec![it], None))
    });
    every(400, 2_400, || parent.update(|n| *n += 1));
    pass(MINUTE);
    assert_eq!(
        server.times(),
        [0, 50, 450, 850, 1_250, 1_650, 2_050, 2_450]
    );
}

#[composables::test]
async fn a_test_can_refresh_and_settle_many_times_with_no_time_passing() {
    let (start, is_down) = (now(), stored(false));
    let page = use_resource(
        (),
        async move |()| if is_down.get() { Err("down") } else { Ok(1) },
    );
    for down in [
        false, false, false, false, true, true, true, true, true, false,
    ] {
        is_down.set(down);
        page.refresh();
        composables::testing::finish(page.settled()).await;
    }
    assert_eq!(now() - start, ms(0));
}

#[composables::test]
fn a_persons_refresh_loads_at_once_beside_a_sentinel_in_each_frame() {
    let server = Server::down(50);
    let list = server.list();
    every(16, 35_000, || list.load_more());
    server.is_down.set(false);
    list.refresh();
    every(16, 1_600, || list.load_more());
    assert_eq!(list.items.get().first(), Some(&1_000));
}

#[composables::test]
fn a_persons_new_source_value_ends_the_wait_of_a_loop() {
    let (server, id) = (Server::down(50), signal(1));
    let page = use_resource(id, async move |id| server.get(id).await);
    on_failure(page.error, move || page.refresh());
    pass(35_000);
    server.is_down.set(false);
    id.set(2);
    pass(50);
    assert_eq!(page.data.get(), Some(2_000));
}

#[composables::test]
fn a_source_value_from_a_task_ends_the_wait_of_a_loop() {
    let (server, token) = (Server::down(50), signal(1));
    let page = use_resource(token, async move |token| server.get(token).await);
    on_failure(page.error, move || page.refresh());
    pass(35_000);
    server.is_down.set(false);
    spawn(async move { token.set(2) });
    pass(50);
    assert_eq!(page.data.get(), Some(2_000));
}

#[composables::test]
fn writes_that_a_task_sends_all_go_out_though_the_first_fail() {
    let server = Server::down(50);
    let save = server.request(RequestOptions::new());
    let typed = signal(0);
    watch_debounced(typed, ms(200), move |&text, _| save.run(text));
    every(300, 12_000, || typed.update(|n| *n += 1));
    pass(MINUTE);
    assert_eq!(server.asked.take(), Vec::from_iter(1..=40));
}
