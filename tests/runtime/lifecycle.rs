use composables::prelude::*;

use crate::probes::*;

#[composable]
fn use_announcer(name: &'static str, inner: Option<&'static str>) {
    on_mounted(move || log(name));
    if let Some(inner) = inner {
        use_announcer(inner, None);
    }
    log("returned");
}

#[composables::test]
fn on_mounted_waits_for_the_mounts_setup_and_runs_children_first() {
    mount(|| {
        on_mounted(|| log("parent1"));
        mount(|| on_mounted(|| log("child")));
        use_announcer("hook", None);
        on_mounted(|| log("parent2"));
        log("setup-ended");
    });
    assert_eq!(logged(), "child returned setup-ended hook parent1 parent2");
}

#[composables::test]
fn with_no_mount_it_waits_for_the_outermost_composable() {
    use_announcer("outer", Some("inner"));
    assert_eq!(logged(), "returned returned inner outer");
}

#[composables::test]
fn outside_any_setup_it_runs_at_once() {
    on_mounted(|| log("now"));
    assert_eq!(logged(), "now");
}

#[composables::test]
fn it_runs_untracked_in_its_own_scope() {
    let (n, show) = (signal(0), signal(true));
    effect(move || {
        if show.get() {
            mount(|| {
                on_mounted(move || {
                    log(n.get());
                    on_cleanup(|| log("cleanup"));
                });
            });
        }
    });
    n.set(1);
    assert_eq!(logged(), "0");
    show.set(false);
    assert_eq!(logged(), "cleanup");
}

#[composables::test]
fn it_never_runs_for_a_scope_that_ended_first() {
    mount(|| {
        let scope = Scope::new();
        scope.run(|| on_mounted(|| log("never")));
        scope.dispose();
        on_mounted(|| log("kept"));
    });
    assert_eq!(logged(), "kept");
}

#[composables::test]
fn setups_are_untracked() {
    #[composable]
    fn use_reader(n: Signal<i32>) {
        log(n.get());
    }
    let n = signal(0);
    effect(move || {
        use_reader(n);
        mount(|| log(n.get()));
    });
    n.set(1);
    assert_eq!(logged(), "0 0");
}
