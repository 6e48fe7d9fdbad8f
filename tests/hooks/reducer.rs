use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn sum() -> Reducer<i32, i32> {
    use_reducer(|total, n| total + n, 0)
}

#[composables::test]
fn an_action_that_changes_nothing_wakes_nobody() {
    let total = sum();
    let seen = Log::of(move || total.state.get());
    [2, 0, 3].into_iter().for_each(|n| total.dispatch(n));
    total.reset();
    assert_eq!(seen.take(), [0, 2, 5, 0]);
}

#[composables::test]
fn init_runs_at_setup_and_at_each_reset_only() {
    let calls = stored(0);
    let init = move || {
        calls.update(|n| *n += 1);
        calls.get() * 100
    };
    let total = use_lazy_reducer(|total, n: i32| total + n, init);
    total.dispatch(1);
    assert_eq!(total.state.get(), 101);
    total.reset();
    assert_eq!((total.state.get(), calls.get()), (200, 2));
}

#[composables::test]
fn middleware_sees_changes_and_drops_actions_outermost_first() {
    let log = Log::new();
    let total = sum()
        .with_middleware(move |n, next| {
            let before = next.state.get();
            next.dispatch(n);
            log.push((before, n, next.state.get()));
        })
        .with_middleware(|n, next| next.dispatch(n * 10))
        .with_middleware(|n, next| {
            if n > 0 {
                next.dispatch(n);
            }
        });
    [1, -5, 2].into_iter().for_each(|n| total.dispatch(n));
    assert_eq!(log.take(), [(0, 10, 10), (10, 20, 30)]);
}

#[composables::test]
fn middleware_delays_an_action_but_not_past_its_unmount() {
    let total = sum();
    let delayed = mount(|| {
        total.with_middleware(|n, next| {
            spawn(async move {
                sleep(ms(10)).await;
                next.dispatch(n);
            });
        })
    });
    delayed.dispatch(1);
    pass(9);
    assert_eq!(total.state.get(), 0);
    delayed.dispatch(2);
    pass(1);
    delayed.unmount();
    delayed.dispatch(4);
    pass(100);
    assert_eq!(total.state.get(), 1);
}

#[composables::test]
fn an_effect_that_dispatches_does_not_follow_the_state() {
    let total = sum().with_middleware(|n, next| next.dispatch(n + next.state.get()));
    effect(move || total.dispatch(1));
    total.dispatch(0);
    assert_eq!(total.state.get(), 2);
}

#[composables::test]
fn combined_reducers_nest() {
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Range {
        low: i32,
        high: i32,
    }
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Stats {
        range: Range,
        all: Vec<i32>,
    }
    let range = combine_reducers!(Range {
        low: |low: &i32, n: i32| n.min(*low),
        high: |high: &i32, n: i32| n.max(*high),
    });
    let all = |all: &[i32], n| [all, &[n]].concat();
    let stats = use_reducer(combine_reducers!(Stats { range, all }), Stats::default());
    stats.dispatch(4);
    stats.dispatch(-2);
    assert_eq!(stats.state.get().range, Range { low: -2, high: 4 });
    assert_eq!(stats.state.get().all, [4, -2]);
}

#[composables::test]
fn a_state_that_is_not_clone_can_be_reset_again_and_again() {
    #[derive(PartialEq)]
    struct Total(i32);
    let total = use_reducer(|total, n: i32| Total(total.0 + n), Total(5));
    let seen = crate::probe::Log::of(move || total.state.with(|total| total.0));
    for _ in 0..2 {
        [0, 1, 2].into_iter().for_each(|n| total.dispatch(n));
        total.reset();
        total.reset();
    }
    assert_eq!(seen.take(), [5, 6, 8, 5, 6, 8, 5]);
}
