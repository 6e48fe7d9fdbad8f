//! Tasks, timers and wake-ups under a page's event loop.

#![cfg(all(target_family = "wasm", target_os = "unknown"))]

#[path = "browser/page.rs"]
mod page;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use composables::hooks::{use_debounce, use_interval};
use composables::prelude::*;
use composables::testing;
use wasm_bindgen_test::wasm_bindgen_test;

const MS: Duration = Duration::from_millis(1);

fn count_wakes(app: &App) -> impl Fn() -> usize + use<> {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = wakes.clone();
    app.on_wake(move || _ = counter.fetch_add(1, Ordering::Relaxed));
    move || wakes.load(Ordering::Relaxed)
}

#[wasm_bindgen_test]
async fn a_task_runs_with_no_host_and_awaits_a_promise() {
    let app = App::new();
    let task = app.run(|| spawn(async { page::eval("Promise.resolve(6 * 7)").await.as_f64() }));
    assert_eq!(task.await, Ok(Some(42.0)));
}

#[wasm_bindgen_test]
async fn timers_fire_in_the_order_of_their_deadlines_and_never_early() {
    let app = App::new();
    let fired = app.run(|| {
        let (start, fired) = (now(), signal(Vec::new()));
        for delay in [30, 10, 20] {
            let deadline = start + delay * MS;
            spawn(async move {
                sleep_until(deadline).await;
                fired.update(|fired| fired.push((delay, now() >= deadline)));
            });
        }
        fired
    });
    page::until(|| fired.with(Vec::len) == 3).await;
    assert_eq!(fired.get(), [(10, true), (20, true), (30, true)]);
}

#[wasm_bindgen_test]
async fn a_sleep_too_long_for_set_timeout_does_not_fire_at_once() {
    let app = App::new();
    let long = [Duration::from_millis(1 << 31), Duration::MAX];
    let long = long.map(|delay| app.run(|| spawn(sleep(delay))));
    page::settle().await;
    app.run(|| spawn(sleep(10 * MS))).await.unwrap();
    assert!(long.iter().all(|task| !task.is_finished()));
}

#[wasm_bindgen_test]
async fn unmounting_cancels_a_sleeping_task() {
    let app = App::new();
    let beats = app.run(|| signal(0));
    let heart = app.mount(|| {
        spawn(async move {
            loop {
                sleep(MS).await;
                beats.update(|beats| *beats += 1);
            }
        })
    });
    page::until(|| beats.get() >= 3).await;

    heart.unmount();
    let before = beats.get();
    app.run(|| spawn(sleep(20 * MS))).await.unwrap();
    assert_eq!(beats.get(), before);
}

#[wasm_bindgen_test]
async fn the_time_hooks_run_on_the_page_s_timers() {
    let app = App::new();
    let ticks = app.run(|| signal(0));
    let interval = app.mount(|| use_interval(MS, move || ticks.update(|ticks| *ticks += 1)));
    let settled = app.run(|| use_debounce(ticks, 20 * MS));
    page::until(|| ticks.get() >= 3).await;

    interval.unmount();
    let last = ticks.get();
    page::until(|| settled.get() == last).await;
    assert_eq!(ticks.get(), last);
}

#[wasm_bindgen_test]
async fn dropping_the_app_cancels_its_tasks_and_closes_their_requests() {
    let app = App::new();
    let script = format!(
        "globalThis.request = new AbortController();
         fetch('{}', {{ signal: request.signal }}).catch(() => {{}})",
        page::url("/never/dropped-app")
    );
    let task = app.run(|| {
        spawn(async move {
            on_cleanup(|| _ = js_sys::eval("request.abort()"));
            page::eval(&script).await;
        })
    });
    page::until_connection("dropped-app", "open").await;

    drop(app);
    assert!(task.await.is_err());
    page::until_connection("dropped-app", "closed").await;
}

#[wasm_bindgen_test]
async fn a_remote_write_is_applied_with_no_tick() {
    let app = App::new();
    let count = app.run(|| signal(0));
    count.remote().set(1);
    page::until(|| count.get() == 1).await;
}

#[wasm_bindgen_test]
async fn on_wake_is_called_once_for_many_writes_and_not_while_idle() {
    let app = App::new();
    let count = app.run(|| signal(0));
    let wakes = count_wakes(&app);
    page::settle().await;
    assert_eq!(wakes(), 0);

    (1..=100).for_each(|n| count.set(n));
    page::settle().await;
    assert_eq!(wakes(), 1);
    assert!(app.tick());
    assert!(!app.tick());

    count.set(0);
    assert_eq!(wakes(), 2);
}

#[wasm_bindgen_test]
async fn a_host_that_ticks_only_when_woken_sees_every_timer_s_write() {
    let app = App::new();
    let count = app.run(|| signal(0));
    let wakes = count_wakes(&app);
    app.run(|| {
        spawn(async move {
            for n in 1..=3 {
                sleep(10 * MS).await;
                count.set(n);
            }
        })
    });

    let (mut answered, mut drawn) = (0, 0);
    while drawn < 3 {
        page::until(|| wakes() > answered).await;
        answered = wakes();
        if app.tick() {
            drawn = count.get();
        }
    }
}

#[wasm_bindgen_test]
fn the_virtual_clock_works_in_a_page() {
    testing::app().run(|| {
        let alarm = spawn(sleep(Duration::from_secs(3600)));
        testing::advance(Duration::from_secs(3599));
        assert!(!alarm.is_finished());
        testing::advance(Duration::from_secs(1));
        assert!(alarm.is_finished());
    });
}
