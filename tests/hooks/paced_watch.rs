//! `watch_debounced`, `watch_throttled` and `whenever`.

use crate::probe::*;
use composables::{hooks::*, prelude::*};

type Watch = fn(Signal<u8>, Box<dyn FnMut(&u8, &u8)>) -> Effect;

const BOTH: [Watch; 2] = [
    |source, f| watch_debounced(source, ms(10), f),
    |source, f| watch_throttled(source, ms(10), f),
];

#[composables::test]
fn a_debounced_call_has_the_value_from_before_the_whole_run_as_its_old() {
    let (n, log) = (signal(1), Log::new());
    watch_debounced(n, ms(10), move |new, old| log.push((*old, *new)));
    for (value, wait) in [(2, 9), (3, 50), (4, 9), (3, 50)] {
        n.set(value);
        pass(wait);
    }
    assert_eq!(log.take_timed(), [(19, (1, 3))]);
}

#[composables::test]
fn a_throttled_watch_calls_for_the_first_change_at_once_and_never_loses_the_last() {
    let (n, log) = (signal(0), Log::new());
    watch_throttled(n, ms(10), move |new, old| log.push((*old, *new)));
    (1..=5).for_each(|value| (n.set(value), pass(3)).1);
    pass(100);
    assert_eq!(log.take_timed(), [(0, (0, 1)), (10, (1, 4)), (20, (4, 5))]);

    n.set(6);
    pass(100);
    assert_eq!(log.take_timed(), [(115, (5, 6))]);
}

#[composables::test]
fn a_call_s_cleanup_runs_once_before_the_next_call_and_not_at_each_change() {
    let (n, log) = (signal(0), Log::new());
    watch_debounced(n, ms(10), move |&new, _| on_cleanup(move || log.push(new)));
    for run in [1..=5, 6..=9] {
        run.for_each(|value| n.set(value));
        pass(10);
    }
    assert_eq!(log.take_timed(), [(20, 5)]);
}

#[composables::test]
fn stopping_or_unmounting_drops_the_waiting_call_and_leaves_nothing(app: &App) {
    for (watch, stops) in BOTH.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let (n, log, scope) = (signal(0), Log::new(), Scope::new());
        let before = app.inspect().counts();
        let effect = scope.run(|| watch(n, Box::new(move |new, _| log.push(*new))));
        n.set(1);
        n.set(2);
        pass(1);
        log.take();
        if stops {
            effect.stop();
            assert_eq!(app.inspect().counts(), before);
        }
        scope.dispose();
        n.set(3);
        pass(100);
        assert_eq!(log.take(), [0_u8; 0]);
    }
}

#[composables::test]
fn a_pause_holds_the_waiting_call_until_the_resume() {
    let (n, log) = (signal(0), Log::new());
    let effect = watch_debounced(n, ms(10), move |new, _| log.push(*new));
    n.set(1);
    effect.pause();
    pass(50);
    effect.resume();
    assert_eq!(log.take_timed(), [(50, 1)]);
}

#[composables::test]
fn the_callback_may_write_its_source_and_stop_its_watch(app: &App) {
    for watch in BOTH {
        let (n, log) = (signal(0), Log::new());
        let before = app.inspect().counts();
        let f = move |&new: &u8, _: &u8| {
            log.push(new);
            n.set(new + 1);
            if new == 3 {
                Effect::current().stop();
            }
        };
        watch(n, Box::new(f));
        n.set(1);
        pass(100);
        assert_eq!(
            (log.take(), app.inspect().counts()),
            (vec![1, 2, 3], before)
        );
    }
}

#[composables::test]
fn a_value_need_not_be_clone_and_a_nan_in_a_tuple_is_no_change() {
    #[derive(PartialEq)]
    struct Plain(u8);

    let (n, log) = (signal(0), Log::new());
    let source = (|| f64::NAN, move || Plain(n.get() / 10));
    watch_debounced(source, ms(10), move |(_, new), _| log.push(new.0));
    for value in [1, 10, 11] {
        n.set(value);
        pass(20);
    }
    assert_eq!(log.take(), [1]);
}

#[composables::test]
fn whenever_calls_at_each_turn_to_true_and_what_it_made_ends_at_false() {
    let (n, log) = (signal(1), Log::new());
    let f = move || {
        log.push("on");
        on_cleanup(move || log.push("off"));
    };
    let effect = whenever(move || n.get() > 0, f);
    [2, 0, 1, 2, 0, 3].into_iter().for_each(|it| n.set(it));
    effect.stop();
    [0, 1].into_iter().for_each(|it| n.set(it));
    assert_eq!(log.take(), ["on", "off", "on", "off"]);
}

#[composables::test]
fn whenever_s_callback_may_turn_the_source_off_again() {
    let (asked, log) = (signal(false), Log::new());
    whenever(asked, move || {
        log.push(());
        asked.set(false);
    });
    (0..3).for_each(|_| asked.set(true));
    assert_eq!(log.take().len(), 3);
}
