use composables::prelude::*;

use crate::probes::*;

fn logging<T: PartialEq + 'static>(
    name: &'static str,
    f: impl Fn() -> T + 'static,
) -> ReadSignal<T> {
    computed(move || {
        log(name);
        f()
    })
}

#[composables::test]
fn a_diamond_runs_each_node_once_and_never_mixes_old_with_new() {
    let n = signal(1);
    let left = logging("left", move || n.get() + 1);
    let right = logging("right", move || n.get() * 10);
    let both = logging("both", move || format!("{}/{}", left.get(), right.get()));
    effect(move || log(both.get()));
    logged();

    n.set(2);
    assert_eq!(logged(), "left both right 3/20");
}

#[composables::test]
fn a_computed_that_nobody_reads_does_no_work() {
    let n = signal(1);
    let double = logging("run", move || n.get() * 2);
    n.set(2);
    assert_eq!(logged(), "");
    assert_eq!((double.get(), double.get()), (4, 4));
    n.set(3);
    n.set(4);
    assert_eq!(logged(), "run");
}

#[composables::test]
fn an_equal_result_stops_propagation() {
    let n = signal(1);
    let odd = logging("odd", move || n.get() % 2 == 1);
    let word = logging("word", move || if odd.get() { "yes" } else { "no" });
    effect(move || log(word.get()));
    logged();

    n.set(3);
    assert_eq!(logged(), "odd");
    n.set(4);
    assert_eq!(logged(), "odd word no");
}

#[composables::test]
fn computed_by_decides_what_is_equal() {
    let n = signal(1);
    let always = computed_by(move || n.get().min(0), |_, _| false);
    let near = computed_by(move || n.get(), |old: &i32, new| (old - new).abs() < 5);
    effect(move || log(format!("always={}", always.get())));
    effect(move || log(format!("near={}", near.get())));
    logged();

    n.set(2);
    assert_eq!((logged().as_str(), near.get()), ("always=0", 1));
    n.set(9);
    assert_eq!(logged(), "always=0 near=9");
}

#[composables::test]
fn dependencies_are_those_of_the_last_run() {
    let (use_a, a, b) = (signal(true), signal("a"), signal("b"));
    effect(move || log(if use_a.get() { a.get() } else { b.get() }));
    b.set("B");
    use_a.set(false);
    a.set("A");
    b.set("BB");
    assert_eq!(logged(), "a B BB");
}

#[composables::test]
fn a_branch_no_longer_taken_is_never_evaluated() {
    let user = signal(Some("Ada"));
    let known = computed(move || user.get().is_some());
    let name = computed(move || user.get().unwrap());
    effect(move || log(if known.get() { name.get() } else { "nobody" }));
    user.set(None);
    assert_eq!(logged(), "Ada nobody");
}

#[composables::test]
fn nested_batches_flush_once_at_the_outermost_end() {
    let (a, b) = (signal(0), signal(0));
    effect(move || log(a.get() + b.get()));
    let result = batch(|| {
        a.set(1);
        batch(|| b.set(2));
        log("inner-ended");
        "result"
    });
    assert_eq!((logged().as_str(), result), ("0 inner-ended 3", "result"));
}

#[composables::test]
fn reads_inside_a_batch_are_fresh() {
    let n = signal(1);
    let double = computed(move || n.get() * 2);
    effect(move || log(double.get()));
    batch(|| {
        n.set(2);
        assert_eq!((n.get(), double.get()), (2, 4));
        n.set(3);
        assert_eq!(double.get(), 6);
    });
    assert_eq!(logged(), "2 6");
}

#[composables::test]
fn a_value_set_away_and_back_in_a_batch_wakes_nobody() {
    let (n, text) = (signal(1), signal("a".to_owned()));
    let both = logging("computed", move || format!("{}{}", n.get(), text.get()));
    effect(move || log(format!("{}{}", both.get(), n.get())));
    logged();

    for _ in 0..2 {
        batch(|| {
            for (number, letter) in [(2, "b"), (3, "c"), (1, "a")] {
                n.set(number);
                text.set(letter.into());
            }
        });
        assert_eq!(logged(), "");
    }
    n.set(2);
    assert_eq!(logged(), "computed 2a2");
}

#[composables::test]
fn a_computed_that_saw_the_value_in_between_sees_it_come_back() {
    let n = signal(1);
    let copy = computed(move || n.get());
    assert_eq!(copy.get(), 1);
    batch(|| {
        n.set(2);
        assert_eq!(copy.get(), 2);
        n.set(1);
    });
    assert_eq!(copy.get(), 1);
}

#[composables::test]
fn an_update_between_two_sets_still_wakes() {
    let n = signal(1);
    effect(move || log(n.get()));
    batch(|| {
        n.set(2);
        n.update(|n| *n = 3);
        n.set(1);
    });
    assert_eq!(logged(), "1 1");
}

#[composables::test]
fn a_replaced_value_is_dropped_by_the_end_of_the_batch() {
    let first = std::rc::Rc::new(1);
    let value = signal(first.clone());
    let lazy = computed(move || value.with(|n| **n));
    lazy.get();
    batch(|| value.set(2.into()));
    assert_eq!(std::rc::Rc::strong_count(&first), 1);
    assert_eq!(lazy.get(), 2);
}

#[composables::test]
fn untracked_reads_subscribe_nothing() {
    let (a, b, c) = (signal(1), signal(1), signal(1));
    let derived = computed(move || c.get());
    effect(move || log(untrack(|| a.get()) + b.peek() + derived.peek()));
    a.set(2);
    b.set(2);
    c.set(2);
    assert_eq!((logged().as_str(), derived.peek()), ("3", 2));
}

#[composables::test]
fn a_computed_may_write_and_effects_follow_after_the_read() {
    let (n, echo) = (signal(1), signal(0));
    let writer = computed(move || {
        echo.set(n.get());
        log("wrote");
    });
    effect(move || log(echo.get()));
    writer.get();
    assert_eq!(logged(), "0 wrote 1");
}

#[composables::test]
fn a_computed_that_changes_what_it_read_is_stale_at_its_next_read() {
    let n = signal(0);
    let climber = computed(move || {
        let seen = n.get();
        n.set((seen + 1).min(2));
        seen
    });
    assert_eq!(
        [climber.get(), climber.get(), climber.get(), climber.get()],
        [0, 1, 2, 2]
    );
}

#[composables::test]
fn an_effect_follows_a_computed_that_writes_until_it_settles() {
    let (n, seen) = (signal(0), signal(0));
    let climber = computed(move || {
        let value = n.get();
        n.set((value + 1).min(5));
        value
    });
    effect(move || seen.set(climber.get()));
    assert_eq!(seen.get(), 5);
    n.set(-3);
    assert_eq!((seen.get(), n.get()), (5, 5));
}

#[composables::test]
fn a_write_during_a_check_reaches_a_dependency_checked_before_it() {
    let (early, trigger) = (signal(0), signal(0));
    let first = computed(move || early.get());
    let second = computed(move || early.set(trigger.get()));
    effect(move || {
        log(first.get());
        second.get();
    });
    trigger.set(7);
    assert_eq!(logged(), "0 7");
}

#[composable]
fn use_ouroboros(looped: Signal<bool>) -> (ReadSignal<i32>, ReadSignal<i32>, u32) {
    let tail = stored(None::<ReadSignal<i32>>);
    let line = line!() + 1;
    let head = computed(move || {
        if looped.get() {
            tail.get().unwrap().get()
        } else {
            1
        }
    });
    let next = computed(move || head.get() + 1);
    tail.set(Some(next));
    (head, next, line)
}

#[composables::test]
fn a_cycle_panics_with_the_composable_and_line_and_can_be_undone() {
    let looped = signal(false);
    let (head, next, line) = use_ouroboros(looped);
    assert_eq!(next.get(), 2);

    looped.set(true);
    let place = format!("propagation.rs:{line}:");
    assert_mentions(
        &panic_of(|| head.get()),
        &["reads itself", "use_ouroboros", &place],
    );
    assert_mentions(&panic_of(|| next.get()), &["reads itself"]);

    looped.set(false);
    assert_eq!(next.get(), 2);
}
