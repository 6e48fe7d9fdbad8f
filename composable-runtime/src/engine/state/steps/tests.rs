use std::cell::Cell;

use crate::{App, Scope, Signal, batch, computed, effect, mount, signal, stored, use_model, watch};

thread_local! {
    pub(super) static STEPS: Cell<usize> = const { Cell::new(0) };
}

const N: usize = 1_000;

#[track_caller]
fn assert_linear(work: impl FnOnce()) {
    STEPS.set(0);
    work();
    let steps = STEPS.get();
    assert!((N..20 * N).contains(&steps), "{steps} steps");
}

/// `N` writes in one batch or effect, under `N` readers, which must all end on the last value.
#[track_caller]
fn assert_writes_are_linear(writes: fn(Signal<usize>)) {
    App::new().run(|| {
        let (n, seen) = (signal(0), stored(vec![0; N]));
        for at in 0..N {
            effect(move || seen.update(|seen| seen[at] = n.get()));
        }
        assert_linear(|| batch(|| writes(n)));
        assert_eq!(seen.get(), [N; N]);
    });
}

#[test]
fn many_updates_under_many_readers() {
    assert_writes_are_linear(|n| (0..N).for_each(|_| n.update(|n| *n += 1)));
}

#[test]
fn many_sets_under_many_readers() {
    assert_writes_are_linear(|n| (0..N).for_each(|_| n.set(n.get() + 1)));
}

#[test]
fn many_sets_away_and_back_under_many_readers() {
    assert_writes_are_linear(|n| {
        [1, 0]
            .repeat(N)
            .into_iter()
            .chain([N])
            .for_each(|to| n.set(to))
    });
}

#[test]
fn many_writes_by_an_effect_that_reads_each() {
    assert_writes_are_linear(|n| {
        _ = effect(move || {
            while n.get() < N {
                n.set(n.get() + 1);
            }
        })
    });
}

/// Calls `level` in each of `N` scopes, one inside the other.
fn nest(level: impl Fn()) {
    let mut scope = Scope::current();
    for _ in 0..N {
        scope = scope.run(Scope::new);
        scope.run(&level);
    }
}

#[test]
fn writing_effects_in_deep_scopes() {
    App::new().run(|| {
        let (go, sum, shown) = (signal(0), signal(0), stored(0));
        effect(move || shown.set(go.get() + sum.get()));
        nest(|| _ = watch(go, move |_, _| sum.update(|sum| *sum += 1)));
        assert_linear(|| go.set(1));
        assert_eq!(shown.get(), N + 1);
    });
}

#[test]
fn effects_in_deep_scopes_of_a_store_that_is_being_set_up() {
    fn use_deep() -> usize {
        let (go, sum) = (signal(0), signal(0));
        nest(|| _ = watch(go, move |_, _| sum.update(|sum| *sum += 1)));
        assert_linear(|| go.set(1));
        sum.get()
    }
    assert_eq!(App::new().run(|| use_model(use_deep)), N);
}

#[test]
fn a_last_write_in_deep_scopes() {
    App::new().run(|| {
        let page = mount(|| {
            let n = signal(0);
            nest(|| _ = computed(move || n.get()).get());
            n
        });
        let seen = stored(0);
        effect(move || seen.set(page.get()));
        assert_linear(|| {
            batch(|| {
                page.set(1);
                page.unmount();
            })
        });
        assert_eq!(seen.get(), 1);
    });
}
