use std::time::Duration;

use composables::prelude::*;
use composables::testing::{self, advance, jump, until};

use crate::probes::*;
use crate::{SECOND, yield_now};

fn log_after(seconds: u32, name: &'static str) {
    let start = now();
    spawn(async move {
        sleep(SECOND * seconds).await;
        log(format!("{name}@{}", (now() - start).as_secs()));
    });
}

#[composables::test]
fn advance_fires_each_timer_at_its_own_time_and_ties_in_order() {
    for (seconds, name) in [(3, "c"), (1, "a"), (1, "b"), (9, "late")] {
        log_after(seconds, name);
    }
    advance(SECOND * 3);
    assert_eq!(logged(), "a@1 b@1 c@3");
}

#[composables::test]
fn timers_that_are_set_and_cancelled_at_random_fire_in_order(app: &App) {
    let (mut random, start) = (fastrand::Rng::with_seed(1), now());
    let (fired, mut waiting) = (stored(Vec::new()), Vec::new());
    for round in 0..300 {
        let time = now() - start;
        for number in 0..random.u32(..100) {
            let wait = SECOND * random.u32(1..20);
            let timer = (time + wait, round, number);
            let task = spawn(async move {
                sleep(wait).await;
                fired.update(|fired| fired.push((now() - start, round, number)));
            });
            waiting.push((timer, task));
        }
        advance(Duration::ZERO);
        random.shuffle(&mut waiting);
        let cancelled = waiting.drain(random.usize(..=waiting.len())..);
        cancelled.for_each(|(_, task)| task.cancel());

        advance(SECOND * random.u32(..8));
        let due = waiting.extract_if(.., |(timer, _)| start + timer.0 <= now());
        let mut due = Vec::from_iter(due.map(|(timer, _)| timer));
        due.sort();
        assert_eq!(fired.get(), due);
        assert_eq!(app.inspect().counts().timers, waiting.len());
        fired.set(Vec::new());
    }
}

#[composables::test]
fn jump_fires_timers_late() {
    log_after(1, "a");
    jump(SECOND * 5);
    assert_eq!(logged(), "a@5");
}

#[composables::test]
fn a_huge_sleep_waits_and_a_cancelled_one_leaves_no_timer(app: &App) {
    let forever = spawn(sleep(Duration::MAX));
    let brief = spawn(sleep(SECOND * 100));
    advance(SECOND);
    assert_eq!(app.inspect().counts().timers, 1);
    brief.cancel();
    assert_eq!(
        (app.inspect().counts().timers, forever.is_finished()),
        (0, false)
    );
}

#[test]
fn a_loop_of_zero_sleeps_does_not_hold_up_a_tick() {
    let app = App::new();
    app.run(|| {
        spawn(sleep(SECOND * 86_400 * 365 * 100));
        spawn(async {
            loop {
                log("lap");
                sleep(Duration::ZERO).await;
            }
        })
    });
    app.tick();
    app.tick();
    assert_eq!(logged(), "lap lap");
}

#[composables::test]
async fn until_waits_for_another_thread_with_the_clock_still() {
    let (start, done) = (now(), std::sync::Arc::new(std::sync::OnceLock::new()));
    let theirs = done.clone();
    spawn(async move { std::thread::spawn(move || theirs.set(())) });
    until(|| done.get().is_some()).await;
    assert_eq!(now(), start);
}

#[composables::test]
#[should_panic(expected = "Timers waiting on the virtual clock: 1, the next in 1s")]
async fn a_body_that_awaits_the_virtual_clock_fails_with_the_reason() {
    testing::set_time_limit(Duration::from_millis(20));
    sleep(SECOND).await;
}

#[composables::test]
#[should_panic(expected = "the condition of `until` at tests/tasks/clock.rs")]
async fn a_condition_that_never_holds_fails_with_its_line() {
    testing::set_time_limit(Duration::from_millis(200));
    until(|| false).await;
}

#[composables::test]
#[should_panic(expected = "a task keeps waking")]
fn a_task_that_spins_fails_the_advance() {
    testing::set_time_limit(Duration::from_millis(20));
    spawn(async {
        loop {
            yield_now().await;
        }
    });
    advance(SECOND);
}

#[test]
fn advance_says_that_it_needs_a_virtual_clock() {
    assert_mentions(
        &panic_of(|| App::new().run(|| advance(SECOND))),
        &["virtual clock"],
    );
}

fn count_yields(limit: u32) -> Signal<u32> {
    let steps = signal(0);
    spawn(async move {
        while steps.get() < limit {
            composables::yield_now().await;
            steps.update(|n| *n += 1);
        }
    });
    steps
}

#[composables::test]
async fn short_work_that_yields_ends_before_any_virtual_time_passes() {
    for _ in 0..3 {
        let steps = count_yields(100);
        advance(Duration::ZERO);
        assert_eq!(steps.get(), 100);
    }
    let steps = count_yields(100);
    testing::finish(sleep(SECOND)).await;
    assert_eq!(steps.get(), 100);
}

#[composables::test]
fn endless_work_that_yields_takes_one_step_for_each_advance() {
    let steps = count_yields(u32::MAX);
    log_after(5, "a");
    advance(SECOND * 10);
    assert_eq!((steps.get(), logged().as_str()), (128, "a@5"));
    advance(SECOND * 10);
    assert_eq!(steps.get(), 129);
}

#[test]
fn a_yield_in_the_body_of_block_on_lets_tasks_run_and_comes_back() {
    App::new().block_on(async {
        let task = spawn(async {});
        composables::yield_now().await;
        assert!(task.is_finished());
        composables::yield_now().await;
    });
}
