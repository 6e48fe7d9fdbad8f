use std::panic::{AssertUnwindSafe, catch_unwind};

use composables::prelude::*;

use crate::probes::*;

fn fragile(n: Signal<i32>) -> ReadSignal<i32> {
    computed(move || {
        log("run");
        assert!(n.get() != 1, "one");
        n.get() / 10
    })
}

#[composables::test]
fn the_other_effects_run_then_the_first_panic_resumes_and_all_stay_subscribed() {
    let n = signal(0);
    for name in ["first", "second"] {
        effect(move || {
            assert!(n.get() != 1, "{name}");
            log(name);
        });
    }
    effect(move || log(n.get()));
    logged();
    assert_eq!(
        (panic_of(|| n.set(1)).as_str(), logged().as_str()),
        ("first", "1")
    );
    n.set(2);
    assert_eq!(logged(), "first second 2");
}

#[composables::test]
fn an_effect_that_panics_before_reading_keeps_its_old_dependencies() {
    let (a, b, broken) = (signal(0), signal(0), stored(false));
    let through = computed(move || b.get());
    effect(move || {
        assert!(!broken.get());
        log(a.get() + through.get());
    });
    broken.set(true);
    panic_of(|| batch(|| (a.set(1), b.set(1))));
    broken.set(false);
    b.set(2);
    assert_eq!(logged(), "0 3");
}

#[composables::test]
fn a_first_run_that_panics_reaches_the_caller_even_in_a_batch() {
    let n = signal(0);
    batch(|| {
        let message = panic_of(|| effect(move || log(10 / n.get())));
        assert_mentions(&message, &["divide by zero"]);
    });
    n.set(5);
    assert_eq!(logged(), "2");
}

#[composables::test]
fn a_computed_is_tried_again_at_its_next_read() {
    let n = signal(1);
    let value = fragile(n);
    assert_eq!(
        [panic_of(|| value.get()), panic_of(|| value.get())],
        ["one", "one"]
    );
    n.set(20);
    assert_eq!((value.get(), logged().as_str()), (2, "run run run"));
}

#[composables::test]
fn a_computed_that_panics_in_a_check_runs_once_and_recovers_even_to_its_old_value() {
    let n = signal(0);
    let value = fragile(n);
    let outer = computed(move || value.get());
    effect(move || log(outer.get()));
    logged();
    assert_eq!(
        (panic_of(|| n.set(1)).as_str(), logged().as_str()),
        ("one", "run")
    );
    n.set(2);
    assert_eq!(logged(), "run 0");
}

#[composables::test]
fn a_reader_may_catch_a_computeds_panic() {
    let n = signal(0);
    let value = fragile(n);
    effect(move || log(catch_unwind(AssertUnwindSafe(|| value.get())).unwrap_or(-1)));
    n.set(1);
    n.set(30);
    assert_eq!(logged(), "run 0 run -1 run 3");
}

#[composables::test]
fn a_retry_that_works_wakes_those_who_saw_the_panic() {
    let broken = stored(true);
    let value = computed(move || assert!(!broken.get()));
    panic_of(|| effect(move || log(format!("{:?}", value.get()))));
    broken.set(false);
    value.get();
    assert_eq!(logged(), "()");
}

#[composables::test]
fn an_effect_whose_cleanup_panics_is_stopped() {
    let n = signal(0);
    effect(move || {
        log(n.get());
        on_cleanup(|| log("other-cleanup"));
        on_cleanup(|| panic!("cleanup"));
    });
    assert_eq!(panic_of(|| n.set(1)), "cleanup");
    n.set(2);
    assert_eq!(logged(), "0 other-cleanup");
}

#[composables::test]
fn a_computed_whose_cleanup_panics_is_tried_again() {
    let n = signal(0);
    let value = computed(move || {
        if n.get() == 0 {
            on_cleanup(|| panic!("cleanup"));
        }
        n.get()
    });
    effect(move || log(value.get()));
    assert_eq!(panic_of(|| n.set(1)), "cleanup");
    n.set(2);
    assert_eq!(logged(), "0 2");
}

#[composables::test]
fn disposal_finishes_before_its_first_panic_resumes(app: &App) {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("drop");
        }
    }
    let before = app.inspect().counts();
    let component = mount(|| {
        stored(Noisy("value"));
        stored(Bomb);
        on_cleanup(|| log("cleanup"));
        on_cleanup(|| panic!("second"));
        on_cleanup(|| panic!("first"));
    });
    assert_eq!(panic_of(|| component.unmount()), "first");
    assert_eq!(
        (logged().as_str(), app.inspect().counts()),
        ("cleanup value", before)
    );
}

#[composables::test]
fn a_setup_that_panics_leaves_nothing_behind(app: &App) {
    #[composable]
    fn use_broken(n: Signal<i32>) {
        effect(move || log(n.get()));
        provide(1_u8);
        on_mounted(|| log("mounted"));
        on_cleanup(|| log("cleanup"));
        on_cleanup(|| panic!("cleanup"));
        panic!("setup");
    }
    let n = signal(0);
    let before = app.inspect().counts();
    assert_eq!(panic_of(|| use_broken(n)), "setup");
    assert_eq!(panic_of(|| mount(|| use_broken(n))), "setup");
    n.set(1);
    assert_eq!(logged(), "0 cleanup 0 cleanup");
    assert_eq!((app.inspect().counts(), inject::<u8>()), (before, None));
}

#[composables::test]
fn a_batch_or_update_that_panics_still_announces_its_writes() {
    let n = signal(0);
    effect(move || {
        log(n.get());
        assert!(n.get() != 2, "effect");
    });
    let broken_batch = || {
        n.set(1);
        panic!("batch");
    };
    assert_eq!(panic_of(|| batch(broken_batch)), "batch");
    let half_done = |n: &mut i32| {
        *n = 2;
        panic!("update");
    };
    assert_eq!(panic_of(|| n.update(half_done)), "update");
    n.set(3);
    assert_eq!(logged(), "0 1 2 3");
}

#[composables::test]
fn a_panic_restores_the_scope_and_the_tracking() {
    let (inner, outer) = (signal(0), signal(0));
    effect(move || {
        panic_of(|| Scope::new().run(|| untrack(|| panic!("{}", inner.get()))));
        log(outer.get());
    });
    inner.set(1);
    outer.set(1);
    assert_eq!(logged(), "0 1");
}

#[test]
fn an_app_dropped_by_a_panic_survives_a_cleanup_that_panics_too() {
    let message = panic_of(|| {
        let app = App::new();
        app.run(|| {
            on_cleanup(|| log("cleanup"));
            on_cleanup(|| panic!("second"));
        });
        panic!("first");
    });
    assert_eq!((message.as_str(), logged().as_str()), ("first", "cleanup"));
}

#[composables::test]
fn an_effect_that_keeps_panicking_before_it_reads_can_still_be_woken() {
    let (n, broken) = (signal(0), stored(false));
    effect(move || {
        assert!(!broken.get());
        log(n.get());
    });
    broken.set(true);
    (1..5).for_each(|to| _ = panic_of(|| n.set(to)));
    broken.set(false);
    n.set(9);
    assert_eq!(logged(), "0 9");
}
