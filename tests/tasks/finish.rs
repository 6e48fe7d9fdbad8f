//! `testing::finish`.

use composables::prelude::*;
use composables::testing::{finish, set_time_limit};

use crate::probes::*;
use crate::{SECOND, yield_now};

#[composables::test]
async fn the_clock_moves_only_as_far_as_the_future_needs() {
    let start = now();
    let late = spawn(sleep(SECOND * 100));
    let task = spawn(async {
        sleep(SECOND).await;
        sleep(SECOND * 2).await;
    });
    finish(task).await.unwrap();
    finish(async { (yield_now().await, yield_now().await) }).await;
    assert_eq!((now() - start, late.is_finished()), (SECOND * 3, false));
}

#[composables::test]
async fn it_stays_still_while_a_task_can_run() {
    let start = now();
    spawn(async move {
        for _ in 0..10 {
            yield_now().await;
        }
        log((now() - start).as_secs());
    });
    finish(sleep(SECOND)).await;
    assert_eq!(logged(), "0");
}

#[composables::test]
async fn two_may_wait_at_once_in_tasks() {
    let start = now();
    let tasks = [5, 2].map(|n| spawn(async move { (finish(sleep(SECOND * n)).await, now()).1 }));
    for (task, n) in tasks.into_iter().zip([5, 2]) {
        assert_eq!(task.await, Ok(start + SECOND * n));
    }
}

#[composables::test]
async fn a_timer_that_is_set_after_real_work_is_reached() {
    let (start, is_loaded) = (now(), signal(false));
    let remote = is_loaded.remote();
    std::thread::spawn(move || remote.set(true));
    let task = spawn(async move { (wait_for(is_loaded).await, sleep(SECOND).await) });
    finish(task).await.unwrap();
    assert_eq!(now() - start, SECOND);
}

#[test]
fn it_fails_on_a_real_clock_and_when_timers_never_end() {
    assert_mentions(
        &panic_of(|| App::new().block_on(finish(async {}))),
        &["virtual clock"],
    );
    let message = panic_of(|| {
        composables::testing::app().block_on(async {
            set_time_limit(SECOND / 50);
            composables::hooks::use_interval(SECOND, || {});
            finish(std::future::pending::<()>()).await;
        });
    });
    assert_mentions(&message, &["stalled", "finish.rs"]);
}
