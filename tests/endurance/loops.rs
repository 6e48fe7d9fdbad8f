//! No loop makes attempts come faster than the backoff, and a person never waits.

use composables::{hooks::*, prelude::*};

use crate::reads::{Kind, Read, Server, for_each};
use crate::{ms, pass};

/// The attempts of the first minute, when each fails after 50 ms and the next waits its turn.
const BACKED_OFF: [u64; 6] = [0, 1_050, 3_100, 7_150, 15_200, 31_250];

fn failing(kind: Kind) -> (Server, Read) {
    let server = Server::new(50, true);
    (server, kind.start(server, 0))
}

#[test]
fn a_refresh_that_a_failure_sets_off_waits_for_the_backoff() {
    let ways: [fn(Read); 3] = [
        |read| read.refresh(),
        |read| _ = spawn_detached(async move { read.refresh() }),
        // As when a token is renewed first.
        |read| {
            spawn_detached(async move {
                sleep(ms(300)).await;
                read.refresh();
            });
        },
    ];
    for ask_again in ways {
        for_each(&Kind::ALL, |kind| {
            let (server, read) = failing(kind);
            whenever(read.has_error, move || ask_again(read));
            pass(60_000);
            assert_eq!(server.asked(), BACKED_OFF);

            server.is_down.set(false);
            pass(30_000);
            assert_eq!((read.data.get(), read.is_busy.get()), (Some(0), false));
        });
    }
}

#[test]
fn a_frame_loop_that_refreshes_while_it_sees_an_error_comes_to_wait() {
    for_each(&Kind::ALL, |kind| {
        let (server, read) = failing(kind);
        for _ in 0..6_000 {
            if read.has_error.get() {
                read.refresh();
            }
            pass(10);
        }
        assert_eq!(server.asked().len(), 1 + 20 + 5);
    });
}

#[test]
fn messages_that_refresh_a_failing_read_five_times_a_second_come_to_wait() {
    for retry in [0, 3] {
        for_each(&Kind::ALL, |kind| {
            let server = Server::new(50, true);
            let read = kind.start(server, retry);
            use_interval(ms(200), move || read.refresh());
            pass(60_000);
            assert_eq!(server.asked().len(), 21 + 28, "{:?}", server.asked());
        });
    }
}

#[test]
fn a_person_who_presses_retry_again_and_again_never_waits() {
    for_each(&Kind::ALL, |kind| {
        let (server, read) = failing(kind);
        for _ in 0..100 {
            pass(200);
            read.refresh();
        }
        pass(0);
        assert_eq!(server.asked(), Vec::from_iter((0..=100).map(|n| n * 200)));
    });
}

#[test]
fn a_person_or_the_network_ends_the_wait_of_a_loop() {
    for_each(&Kind::ALL, |kind| {
        let (server, read) = failing(kind);
        whenever(read.has_error, move || read.refresh());
        pass(20_000);
        read.refresh();
        pass(5_000);
        // The waits start from the shortest again.
        assert_eq!(server.asked()[5..], [20_000, 21_050, 23_100]);

        HostWindow::current().set_online(false);
        HostWindow::current().set_online(true);
        pass(0);
        let has_asked = server.asked().contains(&25_000);
        assert_eq!(has_asked, kind != Kind::Request);
    });
}

#[test]
fn a_refresh_that_each_quick_answer_sets_off_comes_to_wait() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(50, false);
        let read = kind.start(server, 0);
        whenever(move || !read.is_busy.get(), move || read.refresh());
        pass(6_000);
        assert_eq!(server.asked()[19..], [950, 1_000, 3_000, 5_000]);
    });
}

#[test]
fn a_long_poll_asks_again_at_once() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(5_000, false);
        let read = kind.start(server, 0);
        whenever(move || !read.is_busy.get(), move || read.refresh());
        pass(50_000);
        assert_eq!(server.asked(), Vec::from_iter((0..=10).map(|n| n * 5_000)));
    });
}

#[test]
fn each_of_many_quick_saves_refreshes_its_list_at_once() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(50, false);
        let read = kind.start(server, 0);
        let options = RequestOptions::new().on_success(move |_| read.refresh());
        let write = async move |()| {
            server.change();
            Ok::<_, ()>(())
        };
        let save = use_request_with(write, options);
        for version in 1..=50 {
            save.run(());
            pass(50);
            assert_eq!(read.data.get(), Some(version));
        }
    });
}

#[test]
fn a_boundary_that_mounts_a_new_hook_after_each_failure_comes_to_wait() {
    for_each(&Kind::ALL, |kind| {
        let (server, mounts) = (Server::new(50, true), signal(0));
        watch_immediate(mounts, move |_, _| {
            let read = kind.start(server, 0);
            whenever(read.has_error, move || mounts.update(|n| *n += 1));
        });
        pass(60_000);
        assert!(
            (21..=50).contains(&server.asked().len()),
            "{:?}",
            server.asked()
        );
    });
}

#[composables::test]
fn a_run_with_other_parameters_after_a_failure_goes_at_once_until_it_looks_like_a_loop() {
    let (server, mirror) = (Server::new(50, true), signal(0));
    let options = ResourceOptions::new().on_error(move |()| mirror.update(|n| *n += 1));
    use_resource_with(mirror, async move |_| server.answer().await, options);
    pass(60_000);
    assert_eq!(
        server.asked()[..21],
        Vec::from_iter((0..21).map(|n| n * 50))
    );
    assert_eq!(server.asked().len(), 21 + 29);
}

#[composables::test]
fn a_new_token_after_each_refusal_comes_to_wait() {
    let (server, token) = (Server::new(50, true), signal(0));
    let options = RequestOptions::new().on_success(move |()| token.update(|n| *n += 1));
    let renew = use_request_with(async |()| Ok::<_, ()>(()), options);
    let options = ResourceOptions::new().on_error(move |()| renew.run(()));
    use_resource_with(token, async move |_| server.answer().await, options);
    pass(60_000);
    assert_eq!(server.asked().len(), 21 + 29);
}

#[composables::test]
fn a_reset_and_a_new_sign_in_after_each_failure_wait_for_the_backoff() {
    let (server, signed_in) = (Server::new(50, true), signal(true));
    let options = ResourceOptions::new().ready(signed_in);
    let page = use_resource_with((), async move |()| server.answer().await, options);
    whenever(
        move || page.error.get().is_some(),
        move || {
            page.reset();
            signed_in.set(false);
            spawn_detached(async move { signed_in.set(true) });
        },
    );
    pass(60_000);
    assert_eq!(server.asked(), BACKED_OFF);
}

#[composables::test]
fn a_task_goes_through_a_list_of_calls_that_all_fail_with_no_wait() {
    let server = Server::new(50, true);
    let request = use_request(async move |_: u32| server.answer().await);
    spawn(async move {
        for id in 0..100 {
            _ = request.call(id).await;
        }
    });
    pass(5_000);
    assert_eq!(server.asked().len(), 100);
}

#[composables::test]
fn a_list_whose_end_is_in_view_fills_at_once_but_not_from_a_failing_or_empty_server() {
    let asked_of = |page: fn(Result<u32, ()>) -> Result<Vec<u32>, ()>| {
        let server = Server::new(50, false);
        let fetcher = async move |(), _| Ok((page(server.answer().await)?, Some(1)));
        let list: Infinite<u32, ()> = use_infinite((), fetcher);
        whenever(move || !list.loading.get(), move || list.load_more());
        pass(60_000);
        server.asked()
    };
    assert_eq!(asked_of(|_| Err(())), BACKED_OFF);
    assert_eq!(asked_of(|_| Ok(vec![])).len(), 21 + 29);
    assert_eq!(asked_of(|_| Ok(vec![1])).len(), 1_201);
}

#[composables::test]
fn requests_that_fail_together_retry_apart_with_jitter() {
    let retries_of = |jitter| {
        let server = Server::new(0, true);
        for _ in 0..50 {
            let options = ResourceOptions::new().retry(1).jitter(jitter);
            use_resource_with((), async move |()| server.answer().await, options);
        }
        pass(1_000);
        let mut retries = server.asked().split_off(50);
        assert!(retries.len() == 50 && retries.iter().all(|at| (500..=1_000).contains(at)));
        retries.dedup();
        retries.len()
    };
    assert_eq!(retries_of(false), 1);
    assert!(retries_of(true) > 25);
}

#[cfg(debug_assertions)]
#[test]
fn a_hook_that_is_made_and_read_in_one_effect_or_computed_is_reported_with_its_line() {
    let loops: [(u32, fn(Server)); 3] = [
        (line!() + 2, |server| {
            effect(move || {
                use_resource((), async move |()| server.answer().await)
                    .data
                    .get();
            });
        }),
        (line!() + 2, |server| {
            let is_ready = computed(move || {
                let user = use_resource((), async move |()| server.answer().await);
                computed(move || !user.loading.get()).get()
            });
            effect(move || _ = is_ready.get());
        }),
        (line!() + 3, |server| {
            let page = async move |(), _| Ok::<_, ()>((vec![server.answer().await?], Some(1)));
            effect(move || {
                use_infinite((), page).items.get();
            });
        }),
    ];
    for (line, start) in loops {
        let app = composables::testing::app();
        app.run(|| {
            start(Server::new(50, false));
            pass(1_000);
        });
        let warnings = app.inspect().warnings();
        let [warning] = &warnings[..] else {
            panic!("{warnings:?}")
        };
        assert!(
            warning.contains(&format!("{}:{line}:", file!())),
            "{warning}"
        );
    }
}

#[composables::test]
fn a_hook_that_is_made_in_one_effect_and_read_in_an_inner_one_is_sound(app: &App) {
    let (server, id, shown) = (Server::new(50, false), signal(1), signal(None));
    effect(move || {
        let user = use_resource(move || id.peek(), async move |_| server.answer().await);
        id.get();
        effect(move || shown.set(user.data.get()));
    });
    pass(1_000);
    assert_eq!((shown.get(), server.asked()), (Some(0), vec![0]));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}
