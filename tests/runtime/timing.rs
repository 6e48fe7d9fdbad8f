//! `before_effects` and `after_effects`.

use composables::prelude::*;
use composables::{after_effects, before_effects};

use crate::panic_of::panic_of;

type Log = Stored<Vec<&'static str>>;
type Defer = fn(Box<dyn FnOnce()>);

const BOTH: [Defer; 2] = [before_effects, after_effects];

fn note(log: Log, text: &'static str) -> impl Fn() + Copy {
    move || log.update(|log| log.push(text))
}

fn take(log: Log) -> String {
    log.with_mut(std::mem::take).join(" ")
}

#[composables::test]
fn callbacks_surround_the_effects_of_the_outermost_batch_in_order() {
    let (n, log) = (signal(0), stored(Vec::new()));
    watch(n, move |_, _| note(log, "effect")());
    batch(|| {
        n.set(1);
        batch(|| {
            after_effects(note(log, "c"));
            before_effects(note(log, "a"));
        });
        before_effects(note(log, "b"));
        after_effects(note(log, "d"));
        note(log, "body")();
    });
    assert_eq!(take(log), "body a b effect c d");
}

#[composables::test]
fn from_an_effect_they_run_before_the_next_and_after_the_last() {
    let (n, relay, log) = (signal(0), signal(0), stored(Vec::new()));
    watch(relay, move |_, _| note(log, "older")());
    watch(n, move |&n, _| {
        after_effects(note(log, "after"));
        before_effects(note(log, "before"));
        relay.set(n);
        note(log, "body")();
    });
    watch(n, move |_, _| note(log, "younger")());
    n.set(1);
    assert_eq!(take(log), "body before older younger after");
}

#[composables::test]
fn each_late_callback_finds_the_effects_settled() {
    let (n, echo, seen) = (signal(0), signal(0), stored(Vec::new()));
    effect(move || echo.set(n.get()));
    effect(move || n.set((echo.get() - 1).max(0)));
    batch(|| {
        n.set(50);
        for _ in 0..2 {
            after_effects(move || {
                seen.update(|seen| seen.push(n.get()));
                n.set(50);
            });
        }
    });
    assert_eq!((seen.get(), n.get()), (vec![0, 0], 0));
}

#[test]
fn outside_a_batch_they_run_at_once_and_leave_nothing_behind() {
    let app = App::new();
    let log = app.run(|| stored(Vec::new()));
    let before = app.inspect().to_string();
    for defer in BOTH {
        app.run(|| {
            defer(Box::new(note(log, "ran")));
            assert_eq!(take(log), "ran");
        });
    }
    assert_eq!(app.inspect().to_string(), before);
}

#[composables::test]
fn a_callback_is_untracked_and_belongs_to_its_scope() {
    for defer in BOTH {
        let (n, log) = (signal(0), stored(Vec::new()));
        let page = mount(|| {
            effect(move || {
                defer(Box::new(move || {
                    n.get();
                    on_cleanup(note(log, "cleanup"));
                }));
            })
        });
        n.set(1);
        assert_eq!(take(log), "");
        page.unmount();
        assert_eq!(take(log), "cleanup");

        batch(|| mount(|| defer(Box::new(note(log, "ran")))).unmount());
        mount(|| on_cleanup(move || defer(Box::new(note(log, "ran"))))).unmount();
        assert_eq!(take(log), "");
    }
}

#[composables::test]
fn a_panic_comes_out_of_the_batch_after_the_rest_has_run() {
    for defer in BOTH {
        let (n, log) = (signal(0), stored(Vec::new()));
        watch(n, move |_, _| note(log, "effect")());
        let message = panic_of(|| {
            batch(|| {
                defer(Box::new(|| panic!("first")));
                defer(Box::new(move || n.set(1)));
            });
        });
        assert_eq!((message, take(log)), ("first".into(), "effect".into()));
    }
}

#[composables::test]
fn callbacks_that_never_end_are_stopped() {
    fn again(defer: Defer) {
        defer(Box::new(move || again(defer)));
    }
    for defer in BOTH {
        assert!(panic_of(|| again(defer)).contains("would never end"));
    }

    let n = signal(0);
    watch(n, move |&new, _| after_effects(move || n.set(new + 1)));
    assert!(panic_of(|| n.set(1)).contains("would never end"));
}

#[composables::test]
fn those_outside_a_store_wait_for_its_setup_as_effects_do() {
    #[store]
    fn use_writer() {
        let (n, log, outside) = inject::<(Signal<u8>, Log, Scope)>().unwrap();
        n.set(1);
        outside.run(|| after_effects(note(log, "outside")));
        after_effects(note(log, "inside"));
        note(log, "setup")();
    }

    let (n, log): (_, Log) = (signal(0_u8), stored(Vec::new()));
    watch(n, move |_, _| note(log, "effect")());
    provide((n, log, Scope::current()));
    use_writer();
    assert_eq!(take(log), "inside setup effect outside");
}
