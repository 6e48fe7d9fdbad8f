//! Tasks, timers and wake-ups under a page's event loop.

#![cfg(all(target_family = "wasm", target_os = "unknown"))]

#[path = "browser/page.rs"]
mod page;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, UNIX_EPOCH};

use composables::hooks::{use_debounce, use_interval, use_now, use_stream};
use composables::prelude::*;
use composables::testing;
use futures_util::stream;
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

#[wasm_bindgen_test]
fn a_warm_chain_of_100_000_structs_updates_on_the_pages_stack() {
    App::new().run(|| {
        let rate = signal(1);
        let mut last = computed(|| [0_u64; 32]);
        for _ in 0..100_000 {
            let before = last;
            last = computed(move || [rate.get() + before.get()[0]; 32]);
            last.get();
        }
        let shown = signal(0);
        effect(move || shown.set(last.get()[0]));
        rate.set(2);
        assert_eq!(shown.get(), 200_000);
    });
}

#[wasm_bindgen_test]
fn a_cold_chain_of_1000_numbers_is_read() {
    App::new().run(|| {
        let link = |last: ReadSignal<u32>, _| computed(move || last.get() + 1);
        assert_eq!((0..1000).fold(0.into(), link).get(), 1000);
    });
}

#[wasm_bindgen_test]
fn a_last_write_and_an_end_are_seen_where_nothing_unwinds() {
    App::new().run(|| {
        let (dialog, other, seen) = (mount(|| signal(1)), mount(|| signal(0)), signal(Vec::new()));
        effect(move || {
            let now = dialog.try_get();
            seen.update(|seen| seen.push(now));
        });
        // Waking this one would make it panic.
        effect(move || _ = (dialog.try_get(), other.get()));
        other.unmount();
        dialog.unmount();
        assert_eq!(seen.get(), [Some(1), None]);

        let (dialog, heard) = (mount(|| signal(1)), signal(0));
        watch(*dialog, move |n, _| heard.set(*n));
        batch(|| (dialog.set(2), dialog.unmount()));
        assert_eq!(heard.get(), 2);
    });
}

#[wasm_bindgen_test]
async fn an_async_action_runs_on_the_page_s_loop_and_ends_with_its_scope() {
    let app = App::new();
    let page = app.mount(|| {
        let busy = composables::hooks::use_busy();
        let ask = async_callback(async move |script: &'static str| {
            let _busy = busy.hold();
            page::eval(script).await.as_f64()
        });
        (ask, busy.active)
    });
    let call = page.0.call("Promise.resolve(42)");
    assert!(page.1.get());
    assert_eq!((call.await, page.1.get()), (Some(42.0), false));

    let stuck = page.0.call("new Promise(() => {})");
    let waiter = app.run(|| spawn(stuck));
    page.unmount();
    assert_eq!(waiter.await, Err(Cancelled));
}

#[wasm_bindgen_test]
async fn a_warning_reaches_the_console() {
    let spy = "{ const warn = console.warn; console.warn = text => { window.warned = text; console.warn = warn } }";
    page::eval(spy).await;
    let app = App::new();
    app.mount(|| on_cleanup(|| _ = spawn(async {}))).unmount();
    let warned = page::eval("window.warned").await.as_string();
    assert_eq!(warned.as_ref(), app.inspect().warnings().first());
    assert_eq!(warned.is_some(), cfg!(debug_assertions));
}

#[wasm_bindgen_test]
async fn ready_streams_leave_the_page_its_timers_even_if_each_item_wakes_a_task() {
    let app = App::new();
    let streams = [(); 2].map(|()| {
        app.mount(|| {
            let state = use_stream(|| (), |()| stream::iter(0..200_000));
            effect(move || _ = (state.latest.get(), spawn(async {})));
            state
        })
    });
    for _ in 0..3 {
        let before = streams.map(|it| it.latest.get());
        page::eval("new Promise(done => setTimeout(done, 5))").await;
        page::until(|| (0..2).all(|at| streams[at].latest.get() > before[at])).await;
        assert!(streams.iter().all(|it| !it.done.get()));
    }
}

#[wasm_bindgen_test]
fn a_long_stream_ends_on_the_virtual_clock_in_a_page() {
    testing::app().run(|| {
        let state = use_stream(|| (), |()| stream::iter(1..=5000));
        testing::advance(Duration::ZERO);
        assert_eq!((state.latest.get(), state.done.get()), (Some(5000), true));
    });
}

#[wasm_bindgen_test]
async fn the_wall_clock_is_the_page_s_and_follows_it_when_it_is_set() {
    let (app, before) = (App::new(), js_sys::Date::now());
    let now = app.mount(|| use_now(MS));
    let millis = || now.get().duration_since(UNIX_EPOCH).unwrap().as_millis() as f64;
    assert!(before <= millis() && millis() <= js_sys::Date::now());

    page::eval("globalThis.realNow = Date.now; Date.now = () => 5000").await;
    page::until(|| millis() == 5000.0).await;
    page::eval("Date.now = realNow").await;
}
