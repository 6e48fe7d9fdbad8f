use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// What gets through a 100 ms throttle that is called with each of these times, at that time.
fn throttled(options: ThrottleFnOptions<u64>, times: &[u64]) -> Vec<(u64, u64)> {
    let (log, mut last) = (Log::new(), 0);
    let throttled = use_throttle_fn_with(ms(100), move |at| log.push(at), options);
    for &at in times {
        pass(at - last);
        throttled.call(at);
        last = at;
    }
    pass(1000);
    assert!(!throttled.pending.get());
    log.take_timed()
}

#[composables::test]
fn neither_the_first_call_nor_the_last_is_dropped() {
    let found = throttled(ThrottleFnOptions::new(), &[0, 10, 20, 130, 500]);
    assert_eq!(found, [(0, 0), (100, 20), (200, 130), (500, 500)]);
}

#[composables::test]
fn without_leading_calls_come_at_the_periods_end() {
    let found = throttled(ThrottleFnOptions::new().leading(false), &[0, 10, 130, 500]);
    assert_eq!(found, [(100, 10), (200, 130), (600, 500)]);
}

#[composables::test]
fn without_trailing_calls_within_the_period_are_dropped() {
    let found = throttled(ThrottleFnOptions::new().trailing(false), &[0, 99, 100, 150]);
    assert_eq!(found, [(0, 0), (100, 100)]);
}

#[composables::test]
fn a_throttle_that_could_never_call_is_reported() {
    let options = ThrottleFnOptions::new().leading(false).trailing(false);
    assert!(panic_of(|| throttled(options, &[])).contains("would never call"));
}

#[composables::test]
fn random_calls_get_through_a_period_apart_and_end_with_the_last() {
    let mut rng = fastrand::Rng::with_seed(3);
    for leading in [true, false].repeat(50) {
        let mut times: Vec<_> = (0..rng.usize(1..30)).map(|_| rng.u64(..1500)).collect();
        times.sort_unstable();
        let found = throttled(ThrottleFnOptions::new().leading(leading), &times);
        assert!(found.windows(2).all(|pair| pair[1].0 - pair[0].0 >= 100));
        assert!(found.iter().all(|(at, called)| at - called <= 100));
        assert_eq!(found.last().map(|it| &it.1), times.last());
    }
}

#[composables::test]
fn cancel_drops_the_trailing_call_and_flush_makes_it_now() {
    let log = Log::new();
    let throttled = use_throttle_fn(ms(100), move |n| log.push(n));
    throttled.call(1);
    throttled.call(2);
    assert!(throttled.pending.get());
    throttled.cancel();
    pass(200);
    throttled.call(3);
    throttled.call(4);
    pass(10);
    throttled.flush();
    throttled.call(5);
    pass(1000);
    assert_eq!(log.take_timed(), [(0, 1), (200, 3), (210, 4), (310, 5)]);
}

#[composables::test]
fn a_throttled_value_starts_at_its_source_and_ends_at_it() {
    let n = signal(0);
    let throttled = use_throttle(n, ms(100));
    let seen = Log::of(move || throttled.get());
    for value in 1..=4 {
        pass(20);
        n.set(value);
    }
    pass(1000);
    assert_eq!(seen.take_timed(), [(0, 0), (20, 1), (120, 4)]);
}

#[composables::test]
fn the_first_change_of_a_throttled_value_shows_inside_its_batch() {
    let n = signal(0);
    let throttled = use_throttle(n, ms(100));
    batch(|| {
        n.set(1);
        assert_eq!(throttled.get(), 1);
        n.set(2);
        assert_eq!(throttled.get(), 1);
    });
    pass(100);
    assert_eq!(throttled.get(), 2);
}

#[composables::test]
fn an_older_effect_sees_a_source_and_its_throttled_value_change_together() {
    let (n, throttled) = (signal(0), signal(None::<ReadSignal<i32>>));
    let seen = Log::of(move || throttled.get().map(|shown| (n.get(), shown.get())));
    let shown = use_throttle(n, ms(100));
    throttled.update(|it| *it = Some(shown));
    n.set(1);
    assert_eq!(seen.take(), [None, Some((0, 0)), Some((1, 1))]);
}
