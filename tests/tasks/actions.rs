//! Async actions, where they are hard.

use composables::testing::{advance, finish};
use composables::{Call, Callback, hooks::use_busy, prelude::*};

use crate::probes::*;
use crate::{SECOND, yield_now};

/// Takes `n` seconds, and says how far it got.
fn worker() -> (Callback<u32, Call<u32>>, ReadSignal<bool>) {
    let busy = use_busy();
    let work = async_callback(async move |n: u32| {
        let _busy = busy.hold();
        for step in 0..n {
            log(step);
            sleep(SECOND).await;
        }
        n * 10
    });
    (work, busy.active)
}

#[composables::test]
fn the_first_poll_is_inside_the_call_untracked_and_one_batch() {
    let (a, b, other) = (signal(0), signal(0), signal(0));
    effect(move || log(a.get() + b.get()));
    let both = async_callback(async move |()| {
        a.set(other.get() + 1);
        b.set(1);
        yield_now().await;
        a.set(5);
        b.set(5);
    });
    effect(move || _ = both.call(()));
    assert_eq!(logged(), "0 2");
    other.set(9);
    assert_eq!(logged(), "");
    advance(SECOND);
    assert_eq!(logged(), "6 10");
}

#[composables::test]
async fn two_calls_at_once_each_get_their_own_result() {
    let (work, busy) = worker();
    let (slow, quick) = (work.call(3), work.call(1));
    assert_eq!((finish(quick).await, busy.get()), (10, true));
    assert_eq!((finish(slow).await, busy.get()), (30, false));
}

#[composables::test]
fn a_call_can_be_cancelled_at_each_await_by_hand_or_by_an_unmount(app: &App) {
    for (waits, by_hand) in (0..3).flat_map(|waits| [(waits, true), (waits, false)]) {
        let before = app.inspect().counts();
        let page = mount(worker);
        let task = page.0.call(3).task();
        advance(SECOND * waits);
        if by_hand {
            task.cancel();
            assert!(!page.1.get());
        }
        page.unmount();
        advance(SECOND * 5);
        assert_eq!(logged(), ["0", "0 1", "0 1 2"][waits as usize]);
        assert_eq!(
            (app.block_on(task), app.inspect().counts()),
            (Err(Cancelled), before)
        );
    }
}

#[composables::test]
fn the_work_outlives_a_caller_that_drops_it_reruns_or_is_unmounted() {
    let ((work, busy), n) = (worker(), signal(0));
    let page = mount(|| {
        effect(move || _ = (n.get(), work.call(2)));
        spawn(async move { log(work.call(2).await) });
        on_cleanup(move || _ = work.call(2));
    });
    n.set(1);
    advance(SECOND / 2);
    page.unmount();
    advance(SECOND * 5);
    assert_eq!((logged(), busy.get()), ("0 0 0 0 1 1 1 1".into(), false));
}

#[composables::test]
fn a_cleanup_may_call_its_own_scopes_action_and_nothing_starts_after_that(app: &App) {
    let page = mount(|| {
        let (work, scope) = (worker().0, Scope::current());
        on_cleanup(move || _ = work.call(2));
        (work, callback(move |()| (scope.dispose(), work.call(1)).1))
    });
    let late = [page.1.call(()), page.0.call(1)];
    advance(SECOND * 5);
    assert_eq!(logged(), "0");
    assert_eq!(
        late.map(|call| app.block_on(call.task())),
        [Err(Cancelled); 2]
    );
}

#[composables::test]
fn cancellation_passes_up_a_chain_of_actions_and_lets_go_of_each_guard(app: &App) {
    let (page, busy) = (mount(worker), use_busy());
    let outer = async_callback(async move |()| {
        let _busy = busy.hold();
        page.0.call(5).await
    });
    let waiter = spawn(async move { log(outer.call(()).await) });
    advance(SECOND / 2);
    page.unmount();
    advance(SECOND);
    assert_eq!(
        (app.block_on(waiter), busy.active.get()),
        (Err(Cancelled), false)
    );

    // Cancelled within the call itself.
    assert_eq!(app.block_on(outer.call(()).task()), Err(Cancelled));
    assert_eq!((logged(), busy.active.get()), ("0".into(), false));
}

#[composables::test]
async fn an_action_may_call_itself() {
    let own = stored(None::<Callback<u32, Call<u32>>>);
    let sum = async_callback(async move |n: u32| {
        sleep(SECOND).await;
        if n == 0 {
            0
        } else {
            n + own.get().unwrap().call(n - 1).await
        }
    });
    own.set(Some(sum));
    assert_eq!(finish(sum.call(4)).await, 10);
}

#[composables::test]
fn a_cancelled_call_that_is_awaited_outside_a_task_panics_with_advice(app: &App) {
    let page = mount(worker);
    let call = page.0.call(1);
    page.unmount();
    assert_mentions(
        &panic_of(|| app.block_on(call)),
        &["actions.rs", "`.task()`"],
    );
}

#[composables::test]
fn a_panic_comes_from_the_call_before_the_first_await_and_from_the_host_after(app: &App) {
    let busy = use_busy();
    let fail = async_callback(async move |is_late: bool| {
        let _busy = busy.hold();
        if is_late {
            yield_now().await;
        }
        panic!("broken")
    });
    let before = app.inspect().counts().tasks;
    assert_eq!(panic_of(|| fail.call(false)), "broken");
    assert!(!busy.active.get());

    let waiter = spawn(fail.call(true));
    assert_eq!(panic_of(|| app.tick()), "broken");
    assert_eq!(app.block_on(waiter), Err::<(), _>(Cancelled));
    assert_eq!(
        (busy.active.get(), app.inspect().counts().tasks),
        (false, before)
    );
}

#[composables::test]
fn an_action_that_unmounts_its_own_scope_keeps_its_values_until_it_waits(app: &App) {
    let page = mount(|| {
        let (scope, n) = (Scope::current(), signal(7));
        async_callback(async move |()| {
            scope.dispose();
            n.get()
        })
    });
    assert_eq!(app.block_on(page.call(())), 7);
}

#[composables::test]
fn each_finished_call_gives_its_memory_back(app: &App) {
    let wait = async_callback(async |waits: bool| {
        if waits {
            yield_now().await;
        }
        vec![0_u8; 100]
    });
    let churn = |times: u32| {
        for i in 0..times {
            let call = wait.call(i % 2 == 0);
            if i % 3 == 0 {
                call.task().cancel();
            }
            app.tick();
        }
    };
    churn(100);
    assert_eq!(
        allocation_counter::measure(|| churn(10_000)).bytes_current,
        0
    );
}

#[test]
fn a_frame_loop_calls_with_no_scope_and_ticks_it_to_its_end() {
    let app = App::new();
    let double = app.run(|| async_callback(async |n: u8| (sleep(SECOND / 1000).await, n * 2).1));
    let task = double.call(4).task();
    crate::hosts::run_frames(&app, || task.is_finished());
    assert_eq!(app.block_on(task), Ok(8));
}

#[cfg(feature = "tokio")]
mod with_tokio {
    use super::*;

    fn napper(app: &App) -> Callback<u8, Call<u8>> {
        app.run(|| async_callback(async |n| (tokio::time::sleep(SECOND / 1000).await, n).1))
    }

    #[test]
    fn the_first_poll_has_a_context() {
        let app = App::new();
        let call = napper(&app).call(1);
        assert_eq!(app.block_on(call), 1);
    }

    #[tokio::test]
    async fn a_call_is_awaited_beside_drive() {
        let app = App::new();
        let call = napper(&app).call(1);
        tokio::select! { () = app.drive() => unreachable!(), n = call => assert_eq!(n, 1) }
    }
}

#[composables::test]
fn a_detached_task_outlives_its_component_and_ends_with_the_app() {
    let app = composables::testing::app();
    let page = app.mount(|| {
        spawn_detached(async {
            let _held = Noisy("ended");
            std::future::pending::<()>().await;
        });
        on_cleanup(|| _ = spawn_detached(async { (sleep(SECOND).await, log("saved")) }));
    });
    page.unmount();
    app.run(|| advance(SECOND));
    drop(app);
    assert_eq!(logged(), "saved ended");
}
