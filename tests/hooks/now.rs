//! The wall clock.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::probe::*;
use composables::testing::{jump, set_system_time};
use composables::{hooks::*, prelude::*};

fn log_now(period: impl Into<ReadSignal<Duration>>) -> Log<u128> {
    set_system_time(UNIX_EPOCH);
    let now = use_now(period);
    Log::of(move || now.get().duration_since(UNIX_EPOCH).unwrap().as_millis())
}

#[composables::test]
fn it_changes_once_a_period_until_it_is_unmounted(app: &App) {
    let seen = mount(|| log_now(ms(100)));
    pass(250);
    assert_eq!(seen.take(), [0, 100, 200]);
    seen.unmount();
    assert_eq!(app.inspect().counts().timers, 0);
}

#[composables::test]
fn it_follows_a_clock_that_is_set_either_way_and_a_machine_that_slept() {
    let seen = log_now(ms(100));
    set_system_time(UNIX_EPOCH + ms(9000));
    pass(100);
    set_system_time(UNIX_EPOCH + ms(5));
    pass(100);
    jump(ms(60_000));
    assert_eq!(seen.take(), [0, 9100, 105, 60_105]);
}

#[composables::test]
fn a_period_that_keeps_changing_does_not_stop_it_and_zero_does_not_spin() {
    let period = signal(ms(100));
    let seen = log_now(period);
    for next in [101, 0] {
        pass(60);
        period.set(ms(next));
    }
    pass(2);
    assert_eq!(seen.take(), [0, 60, 120, 121, 122]);
}

#[test]
fn it_starts_at_the_real_date_on_either_clock() {
    for make in [App::new, composables::testing::app] {
        let before = SystemTime::now();
        let read = make().run(|| use_now(ms(1000)).get());
        assert!(before <= read && read <= SystemTime::now());
    }
}

#[test]
fn only_a_virtual_clock_can_be_set() {
    let message = panic_of(|| App::new().run(|| set_system_time(UNIX_EPOCH)));
    assert!(message.contains("`set_system_time` needs a virtual clock"));
}
