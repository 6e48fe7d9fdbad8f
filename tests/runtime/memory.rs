use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::task::Poll;

use allocation_counter::measure;
use composables::hooks::{use_collection, use_history};
use composables::prelude::*;
use composables::{after_effects, before_effects};

#[store]
fn use_shared() -> Signal<i64> {
    signal(0)
}

#[composable]
fn use_row(source: Signal<i64>) -> Row {
    let label = computed(move || source.get().to_string());
    effect(move || label.with(|_| ()));
    watch(source, |_, _| {});
    provide(1_u8);
    on_mounted(|| {});
    on_cleanup(|| {});
    spawn(sleep(std::time::Duration::from_secs(1)));
    expose! { label: String, fn bump() = move || source.update(|n| *n += 1) }
}

#[composables::test]
fn mounting_and_unmounting_100_000_times_keeps_no_memory(app: &App) {
    let source = signal(0);
    let churn = |times: u32| {
        for i in 0..times {
            let row = mount(|| use_row(source));
            row.bump();
            // Half are unmounted before their task has ever been polled.
            if i < times / 2 {
                app.tick();
            }
            row.unmount();
        }
    };
    churn(100);
    assert_eq!(measure(|| churn(100_000)).bytes_current, 0);
}

#[composables::test]
fn a_steady_update_allocates_nothing() {
    #[composable]
    fn use_stepper(n: Signal<i64>) -> Stepper {
        expose! { fn step() = move || n.set(n.get() + 1) }
    }
    let (n, a, b) = (signal(0), signal((0, 0)), signal(std::rc::Rc::new(0)));
    let values = [std::rc::Rc::new(1), std::rc::Rc::new(2)];
    for _ in 0..20 {
        let pick = computed(move || {
            if n.get() % 2 == 0 {
                a.get().0
            } else {
                *b.get() + n.get()
            }
        });
        effect(move || _ = pick.get());
        watch(pick, |_, _| {});
    }
    let stepper = use_stepper(n);
    let updates = || {
        for i in 0..100 {
            stepper.step();
            batch(|| {
                a.set((i, i));
                b.set(values[i as usize % 2].clone());
                n.update(|n| *n += 2);
            });
        }
    };
    updates();
    assert_eq!(measure(updates).count_total, 0);
}

#[test]
fn entering_the_app_finding_a_store_and_an_idle_tick_allocate_nothing() {
    let app = App::new();
    app.run(use_shared);
    assert_eq!(
        measure(|| _ = (app.run(use_shared), app.tick())).count_total,
        0
    );
}

#[test]
fn a_signal_a_computed_that_reads_a_shared_one_too_and_an_effect_take_at_most_400_bytes() {
    for triples in [10_000, 50_000, 100_000] {
        let measured = std::thread::spawn(move || {
            let app = App::new();
            let rate = app.run(|| signal(2_i64));
            measure(|| {
                app.run(|| {
                    for i in 0..triples {
                        let n = signal(i);
                        let double = computed(move || n.get() * rate.get());
                        effect(move || _ = double.get());
                    }
                });
            })
        });
        let each = measured.join().unwrap().bytes_current / triples;
        assert!(each <= 400, "{each} bytes each for {triples}");
    }
}

#[test]
fn repeated_block_on_keeps_no_memory() {
    let app = App::new();
    // It waits once, and no task wakes it: the same as a reply from another thread.
    let wait_once = || {
        let mut has_waited = false;
        app.block_on(std::future::poll_fn(move |cx| {
            if std::mem::replace(&mut has_waited, true) {
                return Poll::Ready(());
            }
            cx.waker().wake_by_ref();
            Poll::Pending
        }));
    };
    (0..10).for_each(|_| wait_once());
    let kept = measure(|| (0..2_000).for_each(|_| wait_once())).bytes_current;
    assert!(kept < 2_000, "2,000 calls kept {kept} bytes");
}

#[composables::test]
fn an_effect_that_panics_again_and_again_keeps_no_more_each_time(app: &App) {
    let (users, shown) = (use_collection(|id: &u32| *id, [0]), signal(0));
    effect(move || {
        if users.get(&shown.get()).is_none() {
            resume_unwind(Box::new("no such user"));
        }
    });
    let show = |id| assert!(catch_unwind(AssertUnwindSafe(|| shown.set(id))).is_err());
    let alive = || {
        let counts = app.inspect().counts();
        (counts.signals, counts.dependencies)
    };
    (1..10).for_each(show);
    let before = alive();
    (10..1_010).for_each(show);
    assert_eq!(alive(), before, "signals and dependencies");
}

#[composables::test]
fn an_undo_in_the_batch_that_unmounts_its_history_leaves_nothing() {
    let text = signal(0);
    let edit_and_cancel = |times: usize| {
        for _ in 0..times {
            let editor = mount(|| use_history(text));
            text.set(1);
            batch(|| {
                editor.undo();
                editor.unmount();
            });
        }
    };
    edit_and_cancel(100);
    let kept = measure(|| edit_and_cancel(4000)).bytes_current;
    assert_eq!(text.get(), 0);
    assert!(kept < 4000, "4,000 closed editors keep {kept} bytes");
}

#[composables::test]
fn a_computed_that_panics_again_and_again_keeps_no_more_each_time(app: &App) {
    let (all, at) = (Vec::from_iter((0..100).map(signal)), signal(0));
    let failing = computed::<()>(move || resume_unwind(Box::new(all[at.get()].get())));
    for to in 0..100 {
        at.set(to);
        assert!(catch_unwind(|| failing.get()).is_err());
    }
    assert_eq!(app.inspect().counts().dependencies, 3);
}

#[composables::test]
fn a_callback_whose_scope_ends_before_its_moment_leaves_nothing() {
    let churn = |times| {
        for _ in 0..times {
            batch(|| mount(|| (before_effects(|| ()), after_effects(|| ()))).unmount());
        }
    };
    churn(10);
    assert_eq!(measure(|| churn(2_000)).bytes_current, 0);
}

#[composables::test]
fn a_small_unmount_allocates_nothing() {
    let unmount = || {
        let dialog = mount(|| on_cleanup(|| ()));
        let page = mount(|| {
            on_cleanup(move || dialog.unmount());
            effect(|| on_cleanup(|| ()));
            spawn(std::future::pending::<()>());
        });
        measure(|| page.unmount()).count_total
    };
    unmount();
    assert_eq!(unmount(), 0);
}

#[composables::test]
fn a_large_unmount_keeps_no_room_for_its_cleanups() {
    let churn = |make: fn()| mount(|| (0..10_000).for_each(|_| make())).unmount();
    // The slots of nodes are kept for reuse, so they are made beforehand.
    churn(|| _ = signal(0));
    let kept = measure(|| churn(|| on_cleanup(|| ()))).bytes_current;
    assert!(kept < 2_000, "10,000 cleanups left {kept} bytes");
}
