//! Loops between a hook and the code around it. A count is of the requests in one minute.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

#[test]
fn a_retry_from_a_timer_that_a_failure_starts_backs_off() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let read = Read::new(kind, server);
        let timer = use_timeout(ms(150), move || read.refresh());
        timer.cancel();
        on_failure(read.error, move || timer.start());
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [6, 6, 6, 6, 6]);
}

#[test]
fn a_retry_from_a_task_that_waits_for_errors_backs_off() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let read = Read::new(kind, server);
        spawn(async move {
            loop {
                wait_for(move || read.has_failed() && !read.busy.get()).await;
                read.refresh();
            }
        });
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [9, 9, 9, 9, 9]);
}

#[test]
fn a_frame_that_refreshes_while_there_is_no_data_backs_off() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let read = Read::new(kind, server);
        every(16, MINUTE, || {
            if read.data.get().is_none() {
                read.refresh()
            }
        });
        server.count()
    });
    assert_eq!(counts, [29, 30, 30, 30, 30]);
}

#[test]
fn a_loop_is_paced_when_every_other_answer_fails() {
    let counts = for_each_kind(|kind| {
        let server = Server::up(50);
        let read = Read::new(kind, server);
        watch(read.busy, move |&busy, _| {
            if !busy {
                server.is_down.update(|it| *it = !*it);
                read.refresh();
            }
        });
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [110, 110, 110, 110, 110]);
}

#[test]
fn two_hooks_that_refresh_each_other_on_success_are_paced() {
    let counts = for_each_kind(|kind| {
        let server = Server::up(50);
        let [a, b] = [(); 2].map(|()| Read::new(kind, server));
        pass(5_000);
        for (from, to) in [(a, b), (b, a)] {
            watch(from.busy, move |&busy, _| {
                if !busy {
                    to.refresh()
                }
            });
        }
        a.refresh();
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [119, 119, 119, 119, 119]);
}

#[test]
fn two_hooks_that_refresh_each_other_on_failure_back_off() {
    let counts = for_each_kind(|kind| {
        let server = Server::down(50);
        let [a, b] = [(); 2].map(|()| Read::new(kind, server));
        pass(5_000);
        on_failure(a.error, move || b.refresh());
        on_failure(b.error, move || a.refresh());
        a.refresh();
        pass(MINUTE);
        server.count()
    });
    assert_eq!(counts, [14, 14, 14, 14, 14]);
}

#[test]
fn a_reader_that_a_frame_mounts_after_each_slow_answer_comes_to_rest() {
    let counts = [50, 500, 1_500].map(|delay| {
        alone(|| {
            let server = Server::up(delay);
            let cache = server.cache();
            let page = use_cached(cache, || 1);
            let mut child = None::<composables::Mounted<Cached<u32, Failure>>>;
            every(16, 5 * MINUTE, || {
                match (page.fetching.get(), child.take()) {
                    (true, old) => old.into_iter().for_each(|it| it.unmount()),
                    (false, old) => child = old.or_else(|| Some(mount(|| use_cached(cache, || 1)))),
                }
            });
            server.count()
        })
    });
    assert_eq!(counts, [21, 21, 21]);
}

#[test]
fn a_remounted_reader_backs_off_though_its_key_is_not_kept() {
    let counts = [
        CacheOptions::new().keep_for(ms(0)),
        CacheOptions::new().capacity(0),
    ]
    .map(|options| {
        alone(|| {
            let server = Server::down(50);
            let cache = server.cache_with(options);
            for _ in 0..MINUTE / 80 {
                let page = mount(|| use_cached(cache, || 1));
                pass(64);
                page.unmount();
                pass(16);
            }
            server.count()
        })
    });
    assert_eq!(counts, [16, 16]);
}

#[composables::test]
fn one_refused_key_that_clears_the_cache_does_not_flood_the_healthy_ones() {
    let (healthy, refusing) = (Server::up(80), Server::down(50));
    let cache =
        use_cache(async move |key: u32| if key == 0 { refusing } else { healthy }.get(key).await);
    for key in 0..20 {
        on_failure(use_cached(cache, move || key).error, move || cache.clear());
    }
    pass(MINUTE);
    assert_eq!([refusing.count(), healthy.count()], [6, 133]);
}

#[test]
fn a_loader_that_signs_out_before_it_fails_backs_off() {
    let ways: [fn(Numbers); 3] = [Numbers::clear, Numbers::invalidate_all, |it| it.remove(&1)];
    let counts = ways.map(|sign_out| {
        alone(|| {
            let (server, own) = (Server::down(50), stored(None));
            let cache = use_cache(async move |key| {
                // As an HTTP client's hook for a 401 does.
                server
                    .get(key)
                    .await
                    .inspect_err(|_| sign_out(own.get().unwrap()))
            });
            own.set(Some(cache));
            use_cached(cache, || 1);
            pass(MINUTE);
            server.count()
        })
    });
    assert_eq!(counts, [6, 6, 6]);
}

#[composables::test]
fn two_loaders_that_invalidate_each_others_key_are_paced() {
    let (server, own) = (Server::up(50), stored(None::<Numbers>));
    let cache = use_cache(async move |key: u32| {
        server
            .get(key)
            .await
            .inspect(|_| own.get().unwrap().invalidate(&(1 - key)))
    });
    own.set(Some(cache));
    use_cached(cache, || 0);
    use_cached(cache, || 1);
    pass(MINUTE);
    assert_eq!(server.count(), 118);
}

#[composables::test]
fn a_failure_that_renews_the_token_in_a_key_backs_off() {
    let (server, token) = (Server::down(50), signal(0));
    let page = use_cached(server.cache(), token);
    on_failure(page.error, move || token.update(|n| *n += 1));
    pass(MINUTE);
    assert_eq!(server.count(), 26);
}

#[test]
fn each_way_to_answer_a_keys_failure_backs_off() {
    let ways: [fn(Numbers); 6] = [
        |it| it.remove(&1),
        |it| it.prefetch(1),
        |it| _ = it.fetch(1),
        |it| it.optimistic(1, |_| ()).commit(),
        |it| (it.set(1, 0), it.invalidate(&1)).1,
        |it| (it.clear(), it.prefetch(1)).1,
    ];
    let counts = ways.map(|way| {
        alone(|| {
            let server = Server::down(50);
            let cache = server.cache();
            on_failure(use_cached(cache, || 1).error, move || way(cache));
            pass(MINUTE);
            server.count()
        })
    });
    assert_eq!(counts, [6, 6, 6, 6, 6, 6]);
}

#[test]
fn each_way_to_answer_a_requests_failure_backs_off() {
    type Way = fn(Request<u32, u32, Failure>);
    let ways: [Way; 5] = [
        |it| it.run(1),
        |it| (it.reset(), it.run(1)).1,
        |it| (it.cancel(), it.refresh()).1,
        |it| (it.refresh(), it.flush()).1,
        |it| (it.mutate(|data| *data = Some(0)), it.refresh()).1,
    ];
    let counts = ways.map(|way| {
        alone(|| {
            let server = Server::down(50);
            let request = server.request(RequestOptions::new());
            on_failure(request.error, move || way(request));
            request.run(1);
            pass(MINUTE);
            server.count()
        })
    });
    assert_eq!(counts, [26, 26, 6, 6, 6]);
}

#[composables::test]
fn a_prefetch_from_each_frame_of_a_failing_key_backs_off() {
    let server = Server::down(50);
    let cache = server.cache();
    every(16, MINUTE, || cache.prefetch(1));
    assert_eq!(server.count(), 26);
}

#[composables::test]
fn an_answer_that_is_marked_as_read_by_a_draft_is_paced() {
    let (server, scope) = (Server::up(50), Scope::current());
    let cache = server.cache();
    let page = use_cached(cache, || 1);
    watch(page.fetching, move |&fetching, _| {
        if !fetching && page.data.get() == Some(1_000) {
            scope.run(|| {
                spawn(async move {
                    let draft = cache.optimistic(1, |n| *n += 1);
                    sleep(ms(50)).await;
                    draft.commit();
                })
            });
        }
    });
    pass(MINUTE);
    assert_eq!(server.count(), 59);
}

#[composables::test]
fn a_reader_made_and_read_in_one_effect_rests_or_is_reported(app: &App) {
    let server = Server::up(50);
    let cache = server.cache();
    effect(move || _ = use_cached(cache, || 1).data.get());
    pass(MINUTE);
    assert_eq!(app.inspect().warnings(), [""; 0]);
    assert_eq!(server.count(), 3);
}
