//! Timers on the system's clock, under each kind of host. `scripts/test-wasi` runs this where there
//! are no threads.

#![cfg(not(all(target_family = "wasm", target_os = "unknown")))]

use std::future::poll_fn;
use std::pin::pin;
use std::sync::mpsc;
use std::time::Duration;

use composables_runtime::*;

const STEP: Duration = Duration::from_millis(20);

#[test]
fn block_on_sleeps_until_each_timer_and_does_not_spin() {
    let (app, start, mut polls) = (App::new(), now(), 0);
    let mut work = pin!(async {
        spawn(sleep(Duration::from_secs(3600)));
        let tasks = [2, 1].map(|steps| spawn(sleep_until(start + STEP * steps)));
        for task in tasks {
            task.await.unwrap();
        }
    });
    app.block_on(poll_fn(|cx| {
        polls += 1;
        work.as_mut().poll(cx)
    }));
    assert!(now() >= start + STEP * 2);
    assert!(polls < 20, "{polls}");
}

#[test]
fn a_frame_loop_is_woken_for_a_timer_that_was_set_under_block_on() {
    let (app, (wake, woken)) = (App::new(), mpsc::channel());
    let task = app.run(|| spawn(sleep(STEP)));
    app.on_wake(move || _ = wake.send(()));
    app.block_on(yield_now());
    while !task.is_finished() {
        woken.recv_timeout(Duration::from_secs(10)).unwrap();
        app.tick();
    }
}

#[test]
fn another_executor_is_woken_for_a_timer() {
    let (outer, app) = (App::new(), App::new());
    let task = app.run(|| spawn(async { sleep(STEP).await }));
    outer.run(|| spawn(app.drive()));
    assert_eq!(outer.block_on(task), Ok(()));
}
