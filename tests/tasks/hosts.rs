use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use composables::prelude::*;

use crate::probes::*;
use crate::{SECOND, yield_now};

const BRIEF: Duration = Duration::from_millis(2);

pub fn wakes_of(app: &App) -> Receiver<()> {
    let (wake, woken) = channel();
    app.on_wake(move || _ = wake.send(()));
    woken
}

/// A frame loop that ticks only when asked.
pub fn run_frames(app: &App, until: impl Fn() -> bool) {
    let woken = wakes_of(app);
    while !until() {
        woken
            .recv_timeout(SECOND * 30)
            .expect("the host was never woken");
        app.tick();
    }
}

#[test]
fn block_on_runs_tasks_and_real_timers() {
    let (app, start) = (App::new(), std::time::Instant::now());
    app.block_on(sleep(BRIEF));
    assert_eq!(app.block_on(async { spawn(sleep(BRIEF)).await }), Ok(()));
    assert!(start.elapsed() >= BRIEF * 2);
}

#[test]
fn a_tick_polls_each_ready_task_once() {
    let app = App::new();
    for name in ["a", "b"] {
        app.run(|| {
            spawn(async move {
                loop {
                    log(name);
                    yield_now().await;
                }
            })
        });
    }
    app.tick();
    assert_eq!(logged(), "a b");
}

#[test]
fn a_tick_tells_whether_its_own_apps_state_changed_since_the_last() {
    let (app, other) = (App::new(), App::new());
    let n = app.run(|| signal(0));
    assert!(!app.tick());
    n.set(1);
    assert_eq!([other.tick(), app.tick(), app.tick()], [false, true, false]);
    n.set(1);
    app.run(|| spawn(async {}));
    assert!(!app.tick());
}

#[test]
fn wakes_are_coalesced_and_an_idle_app_asks_for_none() {
    let app = App::new();
    let n = app.run(|| signal(0));
    let woken = wakes_of(&app);
    assert_eq!(woken.try_iter().count(), 0);

    for i in 1..10 {
        n.remote().set(i);
        app.run(|| spawn(std::future::pending::<()>()));
    }
    assert_eq!(woken.try_iter().count(), 1);
    assert!(app.tick());
    assert_eq!(woken.try_iter().count(), 0);

    n.set(0);
    n.set(1);
    assert_eq!(woken.try_iter().count(), 1);
}

#[test]
fn timers_wake_a_frame_loop_even_when_an_earlier_one_comes_later() {
    let app = App::new();
    app.run(|| spawn(sleep(SECOND * 3600)));
    app.tick();
    let task = app.run(|| {
        spawn(async {
            sleep(BRIEF).await;
            sleep(BRIEF).await;
        })
    });
    run_frames(&app, || task.is_finished());
    assert_eq!(app.inspect().counts().timers, 1);
}

#[tokio::test]
async fn drive_runs_tasks_timers_and_remote_writes_under_tokio() {
    let app = App::new();
    let (done, result) = tokio::sync::oneshot::channel();
    let mut done = Some(done);
    app.run(|| {
        let n = signal(0);
        watch(n, move |&n, _| done.take().unwrap().send(n).unwrap());
        spawn(async move {
            sleep(BRIEF).await;
            let remote = n.remote();
            std::thread::spawn(move || remote.set(5));
        });
    });
    tokio::select! {
        () = app.drive() => unreachable!(),
        result = result => assert_eq!(result, Ok(5)),
    }
}

#[test]
fn a_spawned_driver_does_not_keep_its_app_and_ends_with_it() {
    let app = App::new();
    app.run(|| on_cleanup(|| log("cleanup")));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    tokio::task::LocalSet::new().block_on(&runtime, async {
        let driver = tokio::task::spawn_local(app.drive());
        assert_eq!(app.run(|| spawn(async { 1 })).await, Ok(1));
        drop(app);
        assert_eq!(logged(), "cleanup");
        driver.await.unwrap();
    });
}
