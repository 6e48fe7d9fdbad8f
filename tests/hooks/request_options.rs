use crate::probe::*;
use crate::request::{Script, fields, play};
use composables::{hooks::*, prelude::*};
use std::time::Duration;

type Options = RequestOptions<Script, u8, char>;

/// A request, and a log of the answers that its attempts set out to give.
fn logged(options: Options) -> (Request<Script, u8, char>, Log<Result<u8, char>>) {
    let log = Log::new();
    let fetcher = async move |script: Script| {
        log.push(script.1);
        play(script).await
    };
    (use_request_with(fetcher, options), log)
}

#[composables::test]
fn queued_runs_all_happen_in_order_and_a_failure_among_them_shows() {
    let (request, log) = logged(Options::new().overlap(Overlap::Queue));
    let seen = Log::of(move || fields(request));
    for script in [(30, Ok(1)), (20, Err('x')), (10, Ok(3))] {
        request.run(script);
    }
    pass(100);
    assert_eq!(log.take_timed(), [(0, Ok(1)), (30, Err('x')), (50, Ok(3))]);
    let expected = [
        (Some(1), None, true),
        (Some(1), Some('x'), true),
        (Some(1), None, true),
        (Some(3), None, false),
    ];
    assert_eq!(seen.take()[2..], expected);
}

#[composables::test]
fn cancel_empties_the_queue() {
    let (request, log) = logged(Options::new().overlap(Overlap::Queue));
    request.run((10, Ok(1)));
    request.run((10, Ok(2)));
    pass(5);
    request.cancel();
    pass(100);
    assert_eq!(
        (log.take(), fields(request)),
        (vec![Ok(1)], (None, None, false))
    );
}

#[composables::test]
fn an_ignored_run_leaves_no_trace() {
    let (request, log) = logged(Options::new().overlap(Overlap::Ignore));
    batch(|| (1..=2).for_each(|n| request.run((10, Ok(n)))));
    pass(5);
    request.run((10, Ok(3)));
    pass(95);
    request.refresh();
    pass(100);
    assert_eq!(log.take_timed(), [(0, Ok(1)), (100, Ok(1))]);
}

#[composables::test]
fn debounce_sends_the_last_run_and_drops_the_old_one_at_once() {
    let (request, log) = logged(Options::new().debounce(ms(100)));
    let seen = Log::of(move || fields(request));
    request.run((50, Ok(1)));
    pass(50);
    request.run((50, Ok(2)));
    pass(110);
    request.run((50, Ok(3)));
    request.refresh();
    pass(1000);
    assert_eq!(log.take_timed(), [(150, Ok(2)), (260, Ok(3))]);
    assert_eq!(
        seen.take()[1..],
        [(None, None, true), (Some(3), None, false)]
    );
}

#[composables::test]
fn throttle_sends_the_first_run_and_the_last_and_both_land() {
    let (request, log) = logged(Options::new().throttle(ms(100)));
    let seen = Log::of(move || request.data.get());
    for n in 1..=3 {
        request.run((50, Ok(n)));
        pass(10);
    }
    pass(1000);
    assert_eq!(log.take_timed(), [(0, Ok(1)), (100, Ok(3))]);
    assert_eq!(seen.take(), [None, Some(1), Some(3)]);
}

#[composables::test]
fn flush_starts_a_held_run() {
    let (request, log) = logged(Options::new().debounce(ms(100)).throttle(ms(100)));
    for n in 1..=2 {
        request.run((0, Ok(n)));
        request.flush();
        pass(10);
    }
    pass(1000);
    assert_eq!(log.take_timed(), [(0, Ok(1)), (10, Ok(2))]);
}

#[composables::test]
fn polling_counts_from_each_end_and_goes_on_after_a_failure() {
    let (request, log) = logged(Options::new().poll(ms(100)));
    pass(500);
    request.run((10, Err('x')));
    pass(115);
    assert_eq!(fields(request), (None, Some('x'), true));
    pass(35);
    request.run((200, Ok(1)));
    pass(310);
    assert_eq!(log.take_times(), [500, 610, 650, 950]);
}

#[composables::test]
fn retries_back_off_and_only_the_last_failure_is_reported() {
    let errors = Log::new();
    let options = Options::new().retry(7).on_error(move |&it| errors.push(it));
    let (request, log) = logged(options);
    let seen = Log::of(move || fields(request));
    request.run((0, Err('x')));
    pass(1_000_000);
    let seconds = [0, 1, 3, 7, 15, 31, 61, 91];
    assert_eq!(log.take_times(), seconds.map(|n| n * 1000));
    assert_eq!(errors.take(), ['x']);
    assert_eq!(
        seen.take()[1..],
        [(None, None, true), (None, Some('x'), false)]
    );
}

#[composables::test]
fn retrying_stops_at_a_success_or_at_a_failure_not_worth_it() {
    for last in [Ok(1), Err('!')] {
        let answers = stored(vec![Ok(9), last, Err('x')]);
        let options = RequestOptions::new().retry(5).backoff(ms(10));
        let request = use_request_with(
            async move |()| answers.with_mut(Vec::pop).unwrap(),
            options.retry_if(|&error| error == 'x'),
        );
        request.run(());
        pass(10);
        assert_eq!(fields(request), (last.ok(), last.err(), false));
    }
}

#[composables::test]
fn each_attempt_has_the_time_limit() {
    let options = Options::new().timeout((ms(50), 't'));
    let (request, log) = logged(options.retry(1).backoff(ms(10)));
    request.run((51, Ok(1)));
    pass(109);
    assert!(request.loading.get());
    pass(1);
    assert_eq!(log.take_times(), [0, 60]);
    assert_eq!(fields(request), (None, Some('t'), false));
    request.run((49, Ok(2)));
    pass(1000);
    assert_eq!(fields(request), (Some(2), None, false));
}

#[composables::test]
fn runs_and_polls_wait_until_ready() {
    let ready = signal(false);
    let (request, log) = logged(Options::new().ready(ready).poll(ms(100)));
    request.run((10, Ok(1)));
    request.run((10, Ok(2)));
    pass(100);
    assert!(!request.loading.get());
    ready.set(true);
    assert!(request.loading.get());
    pass(5);
    ready.set(false);
    pass(895);
    assert_eq!(fields(request), (Some(2), None, false));
    ready.set(true);
    pass(0);
    assert_eq!(log.take_timed(), [(100, Ok(2)), (1000, Ok(2))]);
}

#[composables::test]
fn callbacks_see_the_new_fields_and_can_start_another_run() {
    let (this, log) = (stored(None), Log::new());
    let options = Options::new()
        .on_success(move |_| log.push(fields(this.get().unwrap())))
        .on_error(move |_| {
            let request = this.get().unwrap();
            log.push(fields(request));
            request.run((10, Ok(2)));
        });
    let (request, _) = logged(options);
    this.set(Some(request));
    request.run((10, Ok(1)));
    pass(5);
    request.run((10, Err('x')));
    pass(10);
    assert_eq!(fields(request), (None, None, true));
    pass(10);
    assert_eq!(
        log.take(),
        [(None, Some('x'), false), (Some(2), None, false)]
    );
}

#[composables::test]
fn cancel_and_unmount_stop_every_kind_of_wait(app: &App) {
    let kinds: [fn(Options) -> Options; 4] = [
        |it| it.debounce(ms(100)),
        |it| it.throttle(ms(100)),
        |it| it.poll(ms(100)),
        |it| it.retry(3).backoff(ms(100)),
    ];
    for (kind, unmount) in kinds.iter().flat_map(|kind| [(kind, true), (kind, false)]) {
        let calls = stored(0);
        let fetcher = async move |script| {
            calls.update(|n| *n += 1);
            play(script).await
        };
        let request = mount(|| use_request_with(fetcher, kind(Options::new())));
        request.run((1, Err('x')));
        request.run((1, Err('y')));
        pass(50);
        assert!(app.inspect().counts().timers > 0);
        let before = calls.get();
        if unmount {
            request.unmount()
        } else {
            request.cancel()
        }
        pass(10_000);
        assert_eq!(calls.get(), before);
        assert_ne!(request.loading.try_get(), Some(true));
        assert_eq!(app.inspect().counts().tasks, 0);
    }
}

#[composables::test]
fn zero_durations_do_not_spin() {
    let (polled, log) = logged(Options::new().poll(Duration::ZERO));
    polled.run((0, Ok(1)));
    pass(2);
    assert_eq!(log.take_times(), [0, 1, 2]);

    let (retried, log) = logged(Options::new().retry(u32::MAX).backoff(Duration::ZERO));
    retried.run((0, Err('x')));
    pass(7);
    assert_eq!(log.take_times(), [0, 1, 3, 7]);
}

#[composables::test]
fn huge_durations_do_not_overflow() {
    let forever = Duration::MAX;
    let options = Options::new()
        .poll(forever)
        .throttle(forever)
        .retry(1)
        .backoff(forever);
    let (request, log) = logged(options.timeout(TimeLimit::new(forever, || 't')));
    request.run((1, Ok(1)));
    pass(1 << 40);
    request.run((1, Err('x')));
    request.flush();
    pass(1 << 40);
    assert_eq!(log.take(), [Ok(1), Err('x')]);
    assert_eq!(fields(request), (Some(1), None, true));
}

#[composables::test]
fn a_throttled_run_never_starts_beside_an_old_error() {
    for (overlap, error_between) in [(Overlap::Latest, None), (Overlap::Queue, Some('x'))] {
        let (request, _) = logged(Options::new().throttle(ms(100)).overlap(overlap));
        request.run((5, Err('x')));
        request.run((5, Ok(2)));
        pass(50);
        assert_eq!(fields(request), (None, error_between, true));
        pass(50);
        assert_eq!(fields(request), (None, None, true));
    }
}

#[composables::test]
fn on_success_may_reset_the_request() {
    let handle = stored(None::<Request<Script, u8, char>>);
    let (request, _) = logged(Options::new().on_success(move |_| handle.get().unwrap().reset()));
    handle.set(Some(request));
    request.run((1, Ok(1)));
    pass(1);
    assert_eq!(fields(request), (None, None, false));
}
