use crate::probe::*;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn the_last_argument_wins_after_the_quiet() {
    let log = Log::new();
    let debounced = use_debounce_fn(ms(100), move |n| log.push(n));
    for n in 1..=3 {
        debounced.call(n);
        pass(99);
    }
    assert!(debounced.pending.get());
    pass(1000);
    assert_eq!(log.take_timed(), [(298, 3)]);
    assert!(!debounced.pending.get());
}

#[composables::test]
fn cancel_drops_the_call_and_flush_makes_it_once() {
    let log = Log::new();
    let debounced = use_debounce_fn(ms(100), move |n| log.push(n));
    debounced.call(1);
    debounced.cancel();
    debounced.flush();
    pass(200);
    debounced.call(2);
    debounced.flush();
    debounced.flush();
    pass(200);
    assert_eq!(log.take_timed(), [(200, 2)]);
}

#[composables::test]
fn max_wait_breaks_through_a_stream_of_calls() {
    let log = Log::new();
    let options = DebounceFnOptions::new().max_wait(ms(250));
    let debounced = use_debounce_fn_with(ms(100), move |n| log.push(n), options);
    for n in 0..12 {
        debounced.call(n);
        pass(60);
    }
    pass(1000);
    assert_eq!(log.take_timed(), [(250, 4), (550, 9), (760, 11)]);
}

#[test]
fn max_wait_holds_when_the_host_never_gets_to_fire_the_timer() {
    App::new().run(|| {
        let log = Log::new();
        let options = DebounceFnOptions::new().max_wait(ms(1));
        let debounced = use_debounce_fn_with(ms(1000), move |n| log.push(n), options);
        debounced.call(1);
        let called = now();
        while now() - called < ms(1) {}
        debounced.call(2);
        assert!(!log.take().is_empty());
    });
}

#[composables::test]
fn a_cleanup_can_flush() {
    let log = Log::new();
    let page = mount(|| {
        let save = use_debounce_fn(ms(100), move |draft| log.push(draft));
        on_cleanup(move || save.flush());
        save
    });
    page.call("draft");
    page.unmount();
    assert_eq!(log.take(), ["draft"]);
}

#[composables::test]
fn a_debounced_value_starts_at_its_source_and_skips_what_did_not_last() {
    #[derive(PartialEq)]
    struct NotClone(i32);
    let n = signal(1);
    let debounced = use_debounce(move || NotClone(n.get()), ms(100));
    let seen = Log::of(move || debounced.with(|it| it.0));
    for value in [2, 1] {
        n.set(value);
        pass(60);
    }
    pass(80);
    n.set(3);
    pass(1000);
    assert_eq!(seen.take_timed(), [(0, 1), (300, 3)]);
}

#[composables::test]
fn a_debounced_value_takes_max_wait() {
    let n = signal(0);
    let debounced = use_debounce_with(n, ms(100), DebounceOptions::new().max_wait(ms(150)));
    for value in 1..=3 {
        n.set(value);
        pass(60);
    }
    assert_eq!(debounced.get(), 3);
}

#[composables::test]
fn a_change_that_max_wait_lets_through_shows_inside_its_batch() {
    let n = signal(0);
    let debounced = use_debounce_with(n, ms(100), DebounceOptions::new().max_wait(ms(0)));
    batch(|| {
        n.set(1);
        assert_eq!(debounced.get(), 1);
    });
}
