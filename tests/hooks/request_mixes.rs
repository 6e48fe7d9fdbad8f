//! Options together, and with the calls that meet them.

use crate::probe::*;
use crate::request::{fields, play};
use composables::{async_callback, hooks::*, prelude::*};

const OVERLAPS: [Overlap; 3] = [Overlap::Latest, Overlap::Queue, Overlap::Ignore];

/// Takes 10 ms, and fails for zero.
fn echo(log: Log<u8>) -> impl AsyncFn(u8) -> Result<u8, char> {
    async move |n| {
        log.push(n);
        play((10, if n == 0 { Err('x') } else { Ok(n) })).await
    }
}

#[composables::test]
fn a_value_from_before_it_was_ready_is_never_sent_and_holds_nothing_up() {
    for (overlap, throttle) in OVERLAPS
        .into_iter()
        .flat_map(|it| [(it, None), (it, Some(ms(1000)))])
    {
        let (token, log) = (signal(0), Log::new());
        let options = ResourceOptions::new().overlap(overlap).throttle(throttle);
        let ready = computed(move || token.get() != 0);
        use_resource_with(token, echo(log), options.ready(ready));
        pass(100);
        token.set(7);
        pass(5000);
        assert_eq!(log.take_timed(), [(100, 7)]);
    }
}

#[composables::test]
fn a_run_that_has_not_gone_out_yet_waits_when_ready_turns_false() {
    let (ready, log) = (signal(true), Log::new());
    let request = use_request_with(echo(log), RequestOptions::new().ready(ready));
    request.run(1);
    ready.set(false);
    pass(100);
    assert!(!request.loading.get());
    ready.set(true);
    pass(100);
    assert_eq!(log.take_timed(), [(100, 1)]);
}

#[composables::test]
fn retries_wait_while_not_ready_and_go_on_after() {
    let (ready, log) = (signal(true), Log::new());
    let options = ResourceOptions::new().retry(2).ready(ready);
    let resource = use_resource_with(|| 0, echo(log), options);
    pass(0);
    ready.set(false);
    pass(60_000);
    assert!(!resource.loading.get());
    ready.set(true);
    pass(60_000);
    assert_eq!(log.take_times(), [0, 60_000, 62_010]);
    assert_eq!(resource.error.get(), Some('x'));
}

#[composables::test]
fn a_retry_is_dropped_if_the_source_changed_while_not_ready() {
    for (overlap, lapse_at) in OVERLAPS.into_iter().flat_map(|it| [(it, 5), (it, 50)]) {
        let (id, ready, log) = (signal(0), signal(true), Log::new());
        let options = ResourceOptions::new().overlap(overlap).throttle(ms(9000));
        let resource = use_resource_with(id, echo(log), options.retry(3).ready(ready));
        let errors = Log::of(move || resource.error.get());
        pass(lapse_at);
        ready.set(false);
        id.set(2);
        ready.set(true);
        pass(60_000);
        assert_eq!((log.take(), errors.take()), (vec![0, 2], vec![None]));
    }
}

#[composables::test]
fn writes_that_pile_up_while_not_ready_all_go_out_at_the_throttles_pace() {
    let (online, log) = (signal(false), Log::new());
    let options = RequestOptions::new().overlap(Overlap::Queue).ready(online);
    let save = use_request_with(echo(log), options.throttle(ms(100)));
    for n in 1..=3 {
        save.run(n);
        pass(100);
    }
    online.set(true);
    pass(1000);
    assert_eq!(log.take_timed(), [(300, 1), (400, 2), (500, 3)]);
}

#[composables::test]
fn flush_starts_a_queued_run_that_waits_for_the_throttle() {
    let (online, log) = (signal(false), Log::new());
    let options = RequestOptions::new().overlap(Overlap::Queue).ready(online);
    let save = use_request_with(echo(log), options.throttle(ms(100)));
    save.run(1);
    save.run(2);
    pass(100);
    online.set(true);
    pass(30);
    save.flush();
    pass(1000);
    assert_eq!(log.take_timed(), [(100, 1), (130, 2)]);
}

#[composables::test]
fn a_run_is_not_ignored_for_a_poll_that_has_yet_to_go_out() {
    let (ready, log) = (signal(true), Log::new());
    let options = RequestOptions::new().overlap(Overlap::Ignore).ready(ready);
    let request = use_request_with(echo(log), options.poll(ms(100)));
    request.run(1);
    pass(50);
    ready.set(false);
    pass(500);
    ready.set(true);
    request.run(2);
    pass(50);
    assert_eq!(log.take(), [1, 2]);
}

#[composables::test]
fn a_reset_resource_loads_when_it_is_ready_again_and_a_cancelled_one_does_not() {
    for is_reset in [true, false] {
        let (signed_in, log) = (signal(true), Log::new());
        let me = use_resource_with(|| 1, echo(log), ResourceOptions::new().ready(signed_in));
        pass(5);
        signed_in.set(false);
        if is_reset {
            me.reset()
        } else {
            me.cancel()
        }
        signed_in.set(true);
        pass(100);
        assert_eq!(me.data.get(), is_reset.then_some(1));
    }
}

#[composables::test]
fn a_resource_that_ignores_overlaps_still_ends_on_its_source() {
    let (id, log) = (signal(1), Log::new());
    let resource = use_resource_with(
        id,
        echo(log),
        ResourceOptions::new().overlap(Overlap::Ignore),
    );
    pass(5);
    resource.refresh();
    pass(100);
    for next in 2..=4 {
        id.set(next);
        pass(2);
    }
    pass(100);
    assert_eq!((log.take(), resource.data.get()), (vec![1, 2, 4], Some(4)));
}

#[composables::test]
fn the_error_does_not_flicker_while_polling() {
    let answer = stored(Err('x'));
    let fetcher = async move |()| play((10, answer.get())).await;
    let status = use_resource_with(|| (), fetcher, ResourceOptions::new().poll(ms(50)));
    let seen = Log::new();
    watch(status.error, move |error, _| seen.push(*error));
    pass(150);
    answer.set(Ok(1));
    pass(100);
    assert_eq!(seen.take_timed(), [(10, Some('x')), (190, None)]);
}

#[composables::test]
fn ready_may_follow_the_resources_own_fields() {
    let (this, log) = (signal(None::<Resource<u8, char>>), Log::new());
    let id = signal(1);
    let ready = computed(move || this.get().is_none_or(|it| it.error.get().is_none()));
    let options = ResourceOptions::new().poll(ms(100)).ready(ready);
    let resource = use_resource_with(id, echo(log), options);
    this.update(|this| *this = Some(resource));
    pass(50);
    id.set(0);
    pass(950);
    id.set(2);
    pass(150);
    assert_eq!(log.take_timed(), [(0, 1), (50, 0), (1000, 2), (1110, 2)]);
}

#[composables::test]
fn refresh_after_cancel_uses_the_last_parameters() {
    for options in [RequestOptions::debounce, RequestOptions::throttle] {
        let request = use_request_with(echo(Log::new()), options(RequestOptions::new(), ms(100)));
        request.run(1);
        pass(10);
        request.run(2);
        request.cancel();
        request.refresh();
        pass(200);
        assert_eq!(request.data.get(), Some(2));
    }
}

#[composables::test]
fn refresh_reads_the_source_afresh() {
    let (unwatched, log) = (stored(1), Log::new());
    let resource = use_resource(move || unwatched.get(), echo(log));
    pass(10);
    unwatched.set(2);
    resource.refresh();
    pass(10);
    assert_eq!(log.take(), [1, 2]);
}

#[composables::test]
fn a_nan_that_stays_one_has_not_changed() {
    let (divisor, page, log) = (signal(0.0), signal(1), Log::new());
    let source = (move || f64::NAN / divisor.get(), page);
    let fetch = echo(log);
    let options = ResourceOptions::new().overlap(Overlap::Ignore);
    let resource = use_resource_with(source, async move |(_, page)| fetch(page).await, options);
    pass(5);
    resource.refresh();
    pass(100);
    divisor.set(2.0);
    assert!(!resource.loading.get());
    page.set(2);
    pass(100);
    assert_eq!(log.take(), [1, 2]);
}

#[composables::test]
fn a_change_in_a_batch_shows_at_once_and_comes_before_the_next_call() {
    let (id, log) = (signal(0), Log::new());
    let resource = use_resource(id, echo(log));
    pass(10);
    batch(|| {
        id.set(1);
        assert_eq!((resource.error.get(), resource.loading.get()), (None, true));
    });
    pass(10);
    batch(|| (id.set(2), resource.cancel()));
    pass(10);
    assert_eq!(log.take(), [0, 1]);
}

#[composables::test]
fn the_source_may_change_and_a_run_start_while_the_error_is_borrowed() {
    let id = signal(0);
    let resource = use_resource(id, echo(Log::new()));
    pass(10);
    resource.error.with(|_| resource.refresh());
    assert_eq!(resource.error.get(), None);
    pass(10);
    resource.error.with(|_| {
        id.set(1);
        assert!(resource.loading.get());
    });
    assert_eq!(resource.error.get(), None);
}

#[composables::test]
fn a_run_that_is_cancelled_from_outside_is_a_cancel(app: &App) {
    for overlap in OVERLAPS {
        let (dialog, log) = (
            mount(|| async_callback(async |()| sleep(ms(50)).await)),
            Log::new(),
        );
        let confirm = *dialog;
        let fetcher = async move |n| {
            log.push(n);
            if n < 3 {
                confirm.call(()).await;
            }
            Ok(n)
        };
        let options = RequestOptions::new().overlap(overlap).poll(ms(100));
        let request = use_request_with(fetcher, options.retry(1));
        request.run(1);
        request.run(2);
        let waiter = spawn(request.settled());
        pass(10);
        dialog.unmount();
        pass(1000);
        assert!(waiter.is_finished());
        assert_eq!(
            (fields(request), log.take().len()),
            ((None, None, false), 1)
        );
        assert_eq!(app.inspect().counts().tasks, 0);
        request.run(3);
        pass(0);
        assert_eq!(request.data.get(), Some(3));
        request.cancel();
    }
}

#[composables::test]
fn a_run_whose_scope_is_disposed_is_a_cancel_at_any_stage() {
    for wait in [None, Some(5), Some(50)] {
        let scope = stored(None);
        let fetcher = async move |()| {
            scope.set(Some(Scope::current()));
            if wait.is_none() {
                Scope::current().dispose();
                return Ok(1);
            }
            play((10, Err('x'))).await
        };
        let resource = use_resource_with(|| (), fetcher, ResourceOptions::new().retry(1));
        pass(wait.unwrap_or(0));
        scope.get().unwrap().dispose();
        assert!(!resource.loading.get());
        pass(5000);
        assert_eq!((resource.data.get(), resource.error.get()), (None, None));
    }
}

#[composables::test]
fn a_runs_cleanup_may_start_another_run_or_end_the_request() {
    let this = stored(None::<Mounted<Request<u8, u8, char>>>);
    let log = Log::new();
    let fetch = echo(log);
    let request = mount(|| {
        use_request(async move |n| {
            on_cleanup(move || match (n, this.get().unwrap()) {
                (0, request) => request.run(1),
                (_, request) => request.unmount(),
            });
            fetch(n).await
        })
    });
    this.set(Some(request));
    request.run(0);
    pass(10);
    assert_eq!(fields(*request), (None, None, true));
    pass(10);
    assert_eq!((log.take(), request.loading.try_get()), (vec![0, 1], None));
}
