use composables::prelude::*;

use crate::probes::*;

#[composables::test]
fn waiting_effects_run_oldest_first_whatever_order_they_were_woken_in() {
    let inputs: Vec<_> = (0..50).map(|_| signal(false)).collect();
    for (i, &input) in inputs.iter().enumerate() {
        effect(move || _ = input.get().then(|| log(i)));
    }
    let mut shuffled = inputs.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    batch(|| shuffled.iter().for_each(|input| input.set(true)));
    assert_eq!(
        logged(),
        (0..50).map(|i| i.to_string()).collect::<Vec<_>>().join(" ")
    );
}

#[composables::test]
fn an_older_effect_woken_during_the_flush_goes_before_younger_ones() {
    let (a, b) = (signal(0), signal(0));
    effect(move || log(format!("old{}", b.get())));
    effect(move || b.set(a.get()));
    effect(move || log(format!("young{}", a.get())));
    logged();
    a.set(1);
    assert_eq!(logged(), "old1 young1");
}

#[composables::test]
fn an_owner_removes_its_inner_effect_before_that_sees_stale_data() {
    let user = signal(Some("Ada"));
    let known = computed(move || user.get().is_some());
    effect(move || {
        if known.get() {
            effect(move || log(user.get().unwrap()));
        }
    });
    user.set(Some("Grace"));
    user.set(None);
    assert_eq!(logged(), "Ada Grace");
}

#[composables::test]
fn the_first_run_is_immediate_even_in_a_batch() {
    batch(|| {
        effect(|| log("effect"));
        log("batch");
    });
    assert_eq!(logged(), "effect batch");
}

#[composables::test]
fn bodies_and_cleanups_are_batches() {
    let (a, b) = (signal(0), signal(0));
    effect(move || log(format!("{}{}", a.get(), b.get())));
    let both = move |n| {
        a.set(n);
        b.set(n);
    };
    effect(move || {
        both(1);
        on_cleanup(move || both(2));
    })
    .stop();
    assert_eq!(logged(), "00 11 22");
}

#[composables::test]
fn an_effect_that_changes_what_it_read_runs_until_it_settles() {
    let n = signal(0);
    effect(move || {
        log(n.get());
        n.set((n.get() + 1).min(3));
    });
    assert_eq!(logged(), "0 1 2 3");
}

#[composables::test]
fn an_effect_that_writes_before_it_reads_runs_once() {
    let (input, copy) = (signal(0), signal(0));
    let double = computed(move || copy.get() * 2);
    effect(move || {
        copy.set(input.get());
        log(copy.get() + double.get());
    });
    input.set(1);
    assert_eq!(logged(), "0 3");
}

#[composable]
fn use_runaway(n: Signal<i32>, on: ReadSignal<bool>) -> u32 {
    effect(move || n.set(n.get() + i32::from(on.get())));
    line!() - 1
}

#[composables::test]
fn an_effect_that_never_settles_panics_after_1000_runs_and_stays_subscribed() {
    let (n, on) = (signal(0), signal(false));
    let line = use_runaway(n, computed(move || on.get()));
    effect(move || log(on.get()));

    let message = panic_of(|| on.set(true));
    assert_mentions(
        &message,
        &["use_runaway", "1000 times", &format!("effects.rs:{line}:")],
    );
    assert_eq!((n.get(), logged().as_str()), (1000, "false true"));

    on.set(false);
    panic_of(|| on.set(true));
    assert_eq!(n.get(), 2000);
}

#[composables::test]
fn the_run_limit_is_for_one_flush() {
    let (n, runs) = (signal(0), stored(0));
    effect(move || runs.set(n.get()));
    (1..=3000).for_each(|i| n.set(i));
    assert_eq!(runs.get(), 3000);
}

#[composables::test]
fn a_paused_effect_catches_up_once_and_only_if_it_missed_something() {
    let n = signal(0);
    let half = computed(move || n.get() / 2);
    let printer = effect(move || log(half.get()));
    printer.pause();
    n.set(1);
    printer.resume();
    printer.pause();
    n.set(2);
    n.set(4);
    log("|");
    printer.resume();
    printer.resume();
    n.set(6);
    assert_eq!(logged(), "0 | 2 3");
}

#[composables::test]
fn an_effect_paused_while_it_waits_does_not_run() {
    let n = signal(0);
    let printer = effect(move || log(n.get()));
    batch(|| {
        n.set(1);
        printer.pause();
    });
    log("|");
    printer.resume();
    assert_eq!(logged(), "0 | 1");
}

/// An effect that is given a way to stop itself.
fn stoppable(body: impl Fn(&dyn Fn()) + 'static) {
    let handle = stored(None::<Effect>);
    handle.set(Some(effect(move || {
        body(&move || handle.get().unwrap().stop())
    })));
}

#[composables::test]
fn an_effect_that_stops_itself_keeps_its_values_until_it_returns() {
    let n = signal(0);
    stoppable(move |stop| {
        let local = signal(n.get());
        if n.get() == 1 {
            stored(Noisy("dropped"));
            on_cleanup(|| log("cleanup"));
            stop();
            on_cleanup(|| log("late-cleanup"));
            n.set(2);
        }
        log(local.get());
    });
    n.set(1);
    n.set(3);
    assert_eq!(logged(), "0 cleanup 1 late-cleanup dropped");
}

#[composables::test]
fn an_effect_stopped_by_its_own_cleanup_does_not_run_again() {
    let (n, handle) = (signal(0), stored(None::<Effect>));
    handle.set(Some(effect(move || {
        log(n.get());
        on_cleanup(|| log("second"));
        on_cleanup(move || handle.get().unwrap().stop());
    })));
    n.set(1);
    n.set(2);
    assert_eq!(logged(), "0 second");
}

#[composables::test]
fn an_effect_stopped_by_a_sibling_does_not_run_though_its_slot_is_reused() {
    let (n, victim) = (signal(0), stored(None::<Effect>));
    effect(move || {
        if n.get() == 1 {
            victim.get().unwrap().stop();
            effect(|| log("newcomer"));
        }
    });
    victim.set(Some(effect(move || log(n.get()))));
    n.set(1);
    assert_eq!(logged(), "0 newcomer");
}

#[composables::test]
fn an_effect_stopped_by_a_computed_that_it_is_checking_does_not_run() {
    let (n, victim) = (signal(0), stored(None::<Effect>));
    let killer = computed(move || {
        if let Some(victim) = victim.get() {
            victim.stop();
        }
        n.get()
    });
    let between = computed(move || killer.get());
    victim.set(Some(effect(move || log(between.get()))));
    n.set(1);
    assert_eq!((logged().as_str(), between.get()), ("0", 1));
}

#[composables::test]
fn an_effect_paused_by_a_computed_that_it_is_checking_waits_for_resume() {
    let (n, printer) = (signal(0), stored(None::<Effect>));
    let pauser = computed(move || {
        printer.get().into_iter().for_each(Effect::pause);
        n.get()
    });
    printer.set(Some(effect(move || log(pauser.get()))));
    n.set(1);
    log("|");
    printer.get().unwrap().resume();
    assert_eq!(logged(), "0 | 1");
}

#[composables::test]
fn effects_made_in_a_computed_end_when_it_runs_again() {
    let (round, n) = (signal(1), signal(0));
    let maker = computed(move || {
        let round = round.get();
        effect(move || log(format!("{round}:{}", n.get())));
    });
    maker.get();
    n.set(1);
    round.set(2);
    maker.get();
    n.set(2);
    assert_eq!(logged(), "1:0 1:1 2:1 2:2");
}

#[composables::test]
fn an_inner_effects_reads_are_not_the_outer_ones() {
    let (outer, inner) = (signal(0), signal(0));
    effect(move || {
        effect(move || log(format!("inner{}", inner.get())));
        log(format!("outer{}", outer.get()));
    });
    inner.set(1);
    outer.set(1);
    assert_eq!(logged(), "inner0 outer0 inner1 inner1 outer1");
}

#[composables::test]
fn a_cleanup_that_writes_the_effects_input_causes_no_extra_run() {
    let (n, cleanups) = (signal(0), signal(0));
    effect(move || {
        log(format!("{}/{}", n.get(), cleanups.get()));
        on_cleanup(move || cleanups.update(|c| *c += 1));
    });
    n.set(1);
    assert_eq!(logged(), "0/0 1/1");
}

#[composables::test]
fn an_effect_woken_by_thousands_of_others_is_no_runaway() {
    let (all, selected, shown) = (signal(false), signal(0), signal(0));
    effect(move || shown.set(selected.get()));
    for _ in 0..3000 {
        watch(all, move |_, _| selected.update(|n| *n += 1));
    }
    all.set(true);
    assert_eq!(shown.get(), 3000);
}

#[composables::test]
fn a_cycle_through_new_effects_is_still_caught() {
    let (n, on) = (signal(0), signal(false));
    effect(move || {
        let go = signal(false);
        n.get();
        effect(move || _ = go.get().then(|| n.update(|n| *n += 1)));
        go.set(on.get());
    });
    assert_mentions(&panic_of(|| on.set(true)), &["without settling"]);
    assert_eq!(n.get(), 1000);
}
