use crate::probe::*;
use composables::testing::jump;
use composables::{hooks::*, prelude::*};
use std::time::Duration;

#[composables::test]
fn a_timeout_fires_once_on_time_and_can_start_again() {
    let log = Log::new();
    let timeout = use_timeout(ms(100), move || log.push(()));
    let pending = Log::of(move || timeout.pending.get());
    pass(300);
    timeout.start();
    pass(50);
    timeout.start();
    pass(300);
    assert_eq!(log.take_times(), [100, 450]);
    assert_eq!(
        pending.take_timed(),
        [(0, true), (100, false), (300, true), (450, false)]
    );
}

#[composables::test]
fn cancel_cancels_a_timeout(app: &App) {
    let timeout = use_timeout(ms(100), || unreachable!());
    pass(99);
    timeout.cancel();
    assert_eq!(
        (timeout.pending.get(), app.inspect().counts().timers),
        (false, 0)
    );
    pass(1000);
}

#[composables::test]
fn a_timeout_can_restart_itself() {
    let (log, this) = (Log::new(), stored(None::<Timeout>));
    this.set(Some(use_timeout(ms(10), move || {
        log.push(());
        this.get().unwrap().start();
    })));
    pass(35);
    assert_eq!(log.take_times(), [10, 20, 30]);
    assert!(this.get().unwrap().pending.get());
}

#[composables::test]
fn nothing_fires_after_unmount(app: &App) {
    let before = app.inspect().counts();
    let page = mount(|| {
        let debounced = use_debounce_fn(ms(10), |()| unreachable!());
        let options = ThrottleFnOptions::new().leading(false);
        let throttled = use_throttle_fn_with(ms(10), |()| unreachable!(), options);
        debounced.call(());
        throttled.call(());
        let timeout = use_timeout(ms(10), || unreachable!());
        (
            timeout,
            use_interval(ms(10), || unreachable!()),
            debounced,
            throttled,
        )
    });
    pass(9);
    page.unmount();
    let (timeout, interval, debounced, throttled) = *page;
    timeout.start();
    interval.resume();
    debounced.call(());
    debounced.flush();
    throttled.call(());
    throttled.flush();
    pass(1000);
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
fn a_late_interval_does_not_drift() {
    let log = Log::new();
    use_interval(ms(100), move || log.push(()));
    jump(ms(130));
    jump(ms(110));
    pass(160);
    assert_eq!(log.take_times(), [130, 240, 300, 400]);
}

#[composables::test]
fn an_interval_does_not_burst_after_a_stall() {
    let log = Log::new();
    use_interval(ms(100), move || log.push(()));
    jump(ms(1050));
    pass(150);
    assert_eq!(log.take_times(), [1050, 1100, 1200]);
}

#[composables::test]
fn an_interval_pauses_resumes_and_follows_its_period() {
    let (log, period) = (Log::new(), signal(ms(100)));
    let interval = use_interval(period, move || log.push(()));
    pass(150);
    interval.resume();
    pass(60);
    interval.pause();
    period.set(ms(30));
    pass(790);
    assert!(!interval.active.get());
    interval.resume();
    pass(70);
    period.set(ms(200));
    pass(200);
    assert_eq!(log.take_times(), [100, 200, 1030, 1060, 1270]);
}

#[composables::test]
fn an_interval_survives_a_panic_and_can_pause_itself() {
    let (calls, this) = (stored(0), stored(None::<Interval>));
    this.set(Some(use_interval(ms(10), move || {
        calls.update(|n| *n += 1);
        assert!(calls.get() > 1, "bad tick");
        this.get().unwrap().pause();
    })));
    assert_eq!(panic_of(|| pass(10)), "bad tick");
    pass(100);
    assert_eq!(calls.get(), 2);
}

#[composables::test]
fn a_zero_duration_does_not_spin() {
    let log = Log::new();
    use_timeout(Duration::ZERO, move || log.push("timeout"));
    use_debounce_fn(Duration::ZERO, move |name| log.push(name)).call("debounce");
    use_interval(Duration::ZERO, move || log.push("interval"));
    let throttled = use_throttle_fn(Duration::ZERO, move |name| log.push(name));
    throttled.call("a");
    throttled.call("b");
    pass(2);
    let expected = ["a", "b", "timeout", "debounce", "interval", "interval"];
    assert_eq!(log.take(), expected);
}

#[composables::test]
fn a_huge_duration_does_not_overflow() {
    let (log, forever) = (Log::new(), Duration::MAX);
    let timeout = use_timeout(forever, move || log.push(0));
    use_interval(forever, move || log.push(0));
    let options = DebounceFnOptions::new().max_wait(forever);
    let debounced = use_debounce_fn_with(forever, move |n| log.push(n), options);
    let throttled = use_throttle_fn(forever, move |n| log.push(n));
    for n in 1..=2 {
        debounced.call(n);
        throttled.call(n);
        pass(1 << 40);
    }
    assert_eq!(log.take(), [1]);
    assert!(timeout.pending.get() && debounced.pending.get() && throttled.pending.get());
}

#[test]
fn timers_fire_on_the_system_clock_too() {
    App::new().block_on(async {
        let ticks = signal(0);
        use_interval(ms(1), move || ticks.update(|n| *n += 1));
        let timeout = use_timeout(ms(2), || ());
        assert!(timeout.pending.get());
        composables::testing::until(|| ticks.get() >= 3 && !timeout.pending.get()).await;
    });
}

#[composables::test]
fn pause_then_resume_in_one_action_restarts_the_period() {
    let log = Log::new();
    let slides = use_interval(ms(5000), move || log.push(()));
    pass(4000);
    batch(|| {
        slides.pause();
        slides.resume();
    });
    pass(10_000);
    assert_eq!(log.take_times(), [9000, 14_000]);
}

#[composables::test]
fn an_idle_timeout_sets_no_timer_until_it_is_started(app: &App) {
    let (log, options) = (Log::new(), TimeoutOptions::new().idle(true));
    let timeout = use_timeout_with(ms(10), move || log.push(()), options);
    pass(5);
    assert_eq!(app.inspect().counts().timers, 0);
    assert!(!timeout.pending.get());
    timeout.start();
    pass(100);
    assert_eq!(log.take_times(), [15]);
}

#[composables::test]
fn an_idle_interval_is_not_started_by_a_new_period() {
    let (period, log) = (signal(ms(10)), Log::new());
    let options = IntervalOptions::new().idle(true);
    let interval = use_interval_with(period, move || log.push(()), options);
    period.set(ms(20));
    pass(100);
    assert!(!interval.active.get());
    interval.resume();
    pass(45);
    assert_eq!(log.take_times(), [120, 140]);
}
