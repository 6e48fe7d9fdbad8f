//! The order of effects that wake each other.

use composables::prelude::*;

use crate::probes::*;

/// Rows that each answer `all` by adding to `sum`.
fn rows(count: usize, all: Signal<u32>, sum: Signal<u32>) {
    for _ in 0..count {
        watch(all, move |_, _| sum.update(|sum| *sum += 1));
    }
}

#[composables::test]
fn older_readers_run_at_most_twice_however_many_rows_write() {
    let (all, sum, label) = (signal(0), signal(0), signal(0));
    effect(move || log(format!("label={}", label.get())));
    effect(move || label.set(sum.get() + all.get()));
    rows(2_000, all, sum);
    logged();
    all.set(1);
    assert_eq!(logged(), "label=1 label=2001");
}

#[composables::test]
fn an_owner_that_has_had_its_turn_still_removes_its_child_first() {
    let (go, user) = (signal(false), signal(Some("Ada")));
    effect(move || {
        go.get();
        if user.get().is_some() {
            watch(user, |user, _| log(user.unwrap()));
        }
    });
    watch(go, move |_, _| user.set(None));
    go.set(true);
    assert_eq!(logged(), "");
}

#[composables::test]
fn so_does_an_effect_that_mounted_it_elsewhere() {
    let (go, user, home) = (signal(false), signal(Some("Ada")), Scope::current());
    let mut page = None::<Mounted<Effect>>;
    effect(move || match (go.get(), user.get(), page) {
        (_, Some(_), None) => {
            page = Some(home.run(|| mount(|| watch(user, |user, _| log(user.unwrap())))));
        }
        (_, None, Some(page)) => page.unmount(),
        _ => {}
    });
    watch(go, move |_, _| user.set(None));
    go.set(true);
    assert_eq!(logged(), "");
}

#[composables::test]
fn an_effect_that_corrects_a_value_settles_before_younger_ones_see_it() {
    let n = signal(0);
    effect(move || {
        if n.get() > 3 {
            n.update(|n| *n -= 1);
        }
    });
    watch(n, |n, _| log(n));
    n.set(7);
    assert_eq!(logged(), "3");
}

#[composables::test]
fn a_footer_that_woke_itself_in_its_first_run_waits_like_any_other() {
    let (all, sum) = (signal(0), signal(0));
    effect(move || match sum.get() {
        0 => sum.set(1),
        sum => log(sum),
    });
    rows(10, all, sum);
    assert_eq!(logged(), "1");
    all.set(1);
    assert_eq!(logged(), "2 11");
}
