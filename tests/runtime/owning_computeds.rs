//! Effects that a computed has made, and so may remove.

use composables::prelude::*;

use crate::probes::*;

type User = Signal<Option<&'static str>>;

/// Calls `show` while there is a user. It is read once, so what it makes is older than any reader.
fn guard(user: User, show: impl Fn() + 'static) -> ReadSignal<()> {
    let guard = computed(move || {
        if user.get().is_some() {
            show();
        }
    });
    guard.get();
    guard
}

/// Runs the computed, and only then gives it a reader.
fn read_late(page: ReadSignal<()>) {
    page.get();
    effect(move || page.get());
}

fn greet(user: User) {
    effect(move || log(user.get().unwrap_or("nobody")));
}

#[composables::test]
fn a_computed_removes_an_effect_that_is_older_than_its_reader() {
    let user = signal(Some("Ada"));
    let page = guard(user, move || greet(user));
    effect(move || page.get());
    user.set(None);
    assert_eq!(logged(), "Ada");
}

#[composables::test]
fn one_that_nobody_reads_any_more_does_not_run_for_its_effect() {
    let user = signal(Some("Ada"));
    let page = guard(user, move || greet(user));
    effect(move || page.get()).stop();
    user.set(Some("Bo"));
    user.set(None);
    assert_eq!(logged(), "Ada Bo nobody");
}

#[composables::test]
fn the_outermost_computed_goes_first() {
    let user = signal(Some("Ada"));
    read_late(guard(user, move || {
        computed(move || {
            log(user.get().unwrap_or("nobody"));
            greet(user);
        })
        .get();
    }));
    user.set(None);
    assert_eq!(logged(), "Ada Ada");
}

#[composables::test]
fn an_inner_computed_has_its_say_when_the_outer_one_stays() {
    let user = signal(Some("Ada"));
    let is_banned = computed(move || user.get() == Some("Eve"));
    read_late(computed(move || {
        log(is_banned.get());
        guard(user, move || greet(user));
    }));
    user.set(None);
    assert_eq!(logged(), "false Ada");
}

#[composables::test]
fn a_watch_far_below_the_computed_is_removed_too() {
    let user = signal(Some("Ada"));
    read_late(guard(user, move || {
        effect(move || {
            let scope = (0..20).fold(Scope::new(), |above, _| above.run(Scope::new));
            scope.run(|| watch(user, |user, _| log(user.unwrap_or("nobody"))));
        });
    }));
    user.set(None);
    assert_eq!(logged(), "");
}

#[composables::test]
fn a_computed_runs_for_its_effect_only_if_its_own_input_has_changed() {
    let n = signal(1);
    let is_positive = computed(move || n.get() > 0);
    read_late(computed(move || {
        log(is_positive.get());
        effect(move || log(n.get()));
    }));
    n.set(2);
    n.set(0);
    assert_eq!(logged(), "true 1 2 false 0");
}

#[composables::test]
fn its_panic_comes_out_of_the_write_and_it_recovers() {
    let user = signal(Some("Ada"));
    let page = computed(move || {
        user.get().expect("signed out");
        greet(user);
    });
    read_late(page);
    assert_mentions(&panic_of(|| user.set(None)), &["signed out"]);
    user.set(Some("Bo"));
    page.get();
    assert_eq!(logged(), "Ada Bo");
}

#[composables::test]
fn a_cycle_that_makes_a_new_effect_each_time_is_reported() {
    let n = signal(0);
    read_late(computed(move || {
        n.get();
        effect(move || {
            if (1..20_000).contains(&n.get()) {
                n.update(|n| *n += 1);
            }
        });
    }));
    assert_mentions(&panic_of(|| n.set(1)), &["without settling"]);
}
