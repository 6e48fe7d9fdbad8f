use std::future::pending;

use composables::prelude::*;
use composables::testing::advance;

use crate::probes::*;
use crate::{SECOND, yield_now};

#[composables::test]
async fn a_task_gives_its_result_and_frees_itself(app: &App) {
    let before = app.inspect().counts();
    assert_eq!(spawn(async { 7 }).await, Ok(7));
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
async fn a_future_is_dropped_before_its_scopes_cleanups_and_its_waiter_hears(app: &App) {
    let component = mount(|| {
        on_cleanup(|| log("cleanup"));
        spawn(async {
            let _held = Noisy("future");
            pending::<()>().await;
        });
        let never_polled = Noisy("unpolled");
        app.tick();
        stored(Some(spawn(async move { drop(never_polled) }))).with_mut(Option::take)
    });
    component.unmount();
    assert_eq!(logged(), "unpolled future cleanup");
    assert!(component.as_ref().unwrap().is_finished());

    let victim = Scope::new();
    let task = victim.run(|| spawn(pending::<()>()));
    spawn(async move { victim.dispose() });
    assert_eq!(task.await, Err(Cancelled));
}

#[composables::test]
fn dropping_the_handle_does_not_cancel_and_cancel_does() {
    let later = |name| {
        spawn(async move {
            sleep(SECOND).await;
            log(name);
        })
    };
    drop(later("dropped"));
    let cancelled = later("cancelled");
    advance(SECOND / 2);
    cancelled.cancel();
    advance(SECOND);
    assert_eq!(logged(), "dropped");
}

#[composables::test]
fn a_task_spawned_in_an_effect_is_cancelled_by_the_next_run() {
    let id = signal(1);
    effect(move || {
        let id = id.get();
        spawn(async move {
            sleep(SECOND * 10 / id).await;
            log(id);
        });
    });
    advance(SECOND);
    id.set(5);
    advance(SECOND * 20);
    assert_eq!(logged(), "5");
}

#[composables::test]
fn a_task_that_reruns_its_own_effect_keeps_that_runs_values_until_it_awaits() {
    let round = signal(0);
    effect(move || {
        let local = signal(round.get());
        if round.get() == 0 {
            spawn(async move {
                round.set(1);
                log(local.get());
                spawn(async { log("stale-child") });
                yield_now().await;
                log("stale");
            });
        }
    });
    advance(SECOND);
    assert_eq!(logged(), "0");
}

#[composables::test]
fn what_a_task_makes_outlives_it_and_ends_with_its_owner() {
    let component = mount(|| spawn(async { on_cleanup(|| log("cleanup")) }));
    advance(SECOND);
    assert!(component.is_finished() && logged().is_empty());
    component.unmount();
    assert_eq!(logged(), "cleanup");
}

#[composables::test]
fn a_panic_reaches_the_driver_after_the_other_tasks_have_run(app: &App) {
    let broken = spawn(async { panic!("task") });
    spawn(async { log("other") });
    assert_eq!(
        (panic_of(|| app.tick()).as_str(), logged().as_str()),
        ("task", "other")
    );
    assert_eq!(app.block_on(broken), Err::<(), _>(Cancelled));

    spawn(async { panic!("again") });
    assert_eq!(panic_of(|| app.block_on(pending::<()>())), "again");
}

#[test]
fn two_apps_keep_their_own_stores_across_await() {
    #[store]
    fn use_name() -> Signal<&'static str> {
        signal("")
    }
    let apps = ["a", "b"].map(|name| {
        let app = App::new();
        app.run(|| {
            spawn(async move {
                use_name().set(name);
                yield_now().await;
                log(use_name().get());
            })
        });
        app
    });
    for _ in 0..2 {
        apps[0].run(|| apps.iter().for_each(|app| _ = app.tick()));
    }
    assert_eq!(logged(), "a b");
}
