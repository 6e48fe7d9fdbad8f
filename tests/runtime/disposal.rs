use composables::prelude::*;

use crate::probes::*;

#[composables::test]
fn effects_stop_then_cleanups_run_children_first_then_values_drop() {
    let n = signal(0);
    let parent = mount(|| {
        effect(move || log(format!("effect{}", n.get())));
        on_cleanup(|| log("parent1"));
        stored(Noisy("drop-parent"));
        mount(|| on_cleanup(|| log("older-child")));
        let child = mount(|| {
            on_cleanup(|| log("child1"));
            on_unmounted(|| log("child2"));
            stored(Noisy("drop-child"));
            signal("parent2")
        });
        on_cleanup(move || {
            n.set(1);
            log(child.get());
        });
    });
    parent.unmount();
    parent.unmount();
    assert_eq!(
        logged(),
        "effect0 child2 child1 older-child parent2 parent1 drop-child drop-parent"
    );
}

#[composables::test]
fn a_cleanup_reads_fresh_computeds_and_subscribes_nothing() {
    let (n, trigger) = (signal(1), signal(0));
    let scope = Scope::new();
    scope.run(|| {
        let double = computed(move || n.get() * 2);
        on_cleanup(move || log(double.get()));
    });
    effect(move || {
        log("effect");
        trigger.get();
        scope.dispose();
    });
    n.set(2);
    assert_eq!(logged(), "effect 2");
}

#[composables::test]
fn what_a_cleanup_makes_is_disposed_too(app: &App) {
    let (before, n) = (app.inspect().counts(), Scope::new());
    n.run(|| {
        on_cleanup(|| {
            on_cleanup(|| log("nested"));
            stored(Noisy("dropped"));
            spawn(async { log("never") });
        });
    });
    n.dispose();
    app.tick();
    assert_eq!(
        (logged().as_str(), app.inspect().counts()),
        ("nested dropped", before)
    );
}

#[composables::test]
fn a_cleanup_may_dispose_an_ancestor() {
    let parent = Scope::new();
    let child = parent.run(|| {
        let name = signal("parent's");
        on_cleanup(|| log("parent"));
        mount(|| {
            on_cleanup(|| log("child"));
            on_cleanup(move || {
                parent.dispose();
                log(name.get());
            });
        })
    });
    child.unmount();
    assert_eq!(logged(), "child parent parent's");
}

#[composable]
fn use_dialog() -> Dialog {
    let scope = Scope::current();
    let title = signal("Save?");
    on_cleanup(|| log("cleanup"));
    expose! {
        mut title: &'static str,
        fn close() = move || {
            scope.dispose();
            log(title.get());
        },
        fn add_note() = || _ = stored(Noisy("note")),
        fn len() -> usize = move || title.get().len(),
    }
}

#[composables::test]
fn a_scope_disposed_by_its_own_action_keeps_its_values_until_that_returns() {
    let dialog = use_dialog();
    dialog.close();
    assert_eq!(
        (logged().as_str(), dialog.title.try_get()),
        ("cleanup Save?", None)
    );
}

#[composables::test]
fn what_an_action_makes_belongs_to_its_owner_and_not_its_caller() {
    let dialog = mount(use_dialog);
    mount(|| dialog.add_note()).unmount();
    assert_eq!(logged(), "");
    dialog.unmount();
    assert_eq!(logged(), "cleanup note");
}

#[composables::test]
fn an_action_is_untracked_and_batched() {
    #[composable]
    fn use_pair() -> Pair {
        let (a, b) = (signal(0), signal(0));
        expose! {
            a: i32,
            b: i32,
            fn bump() = move || {
                a.set(a.get() + 1);
                b.set(b.get() + 1);
            },
        }
    }
    let pair = use_pair();
    effect(move || log(format!("{}{}", pair.a.get(), pair.b.get())));
    effect(move || pair.bump());
    pair.bump();
    assert_eq!(logged(), "00 11 22");
}

#[composables::test]
fn after_disposal_writes_do_nothing_and_reads_say_where() {
    let dialog = mount(use_dialog);
    dialog.unmount();
    logged();

    dialog.title.set("x");
    dialog.title.update(|_| log("update"));
    dialog.title.edit(|_| log("edit"));
    dialog.close();
    assert_eq!((logged().as_str(), dialog.title.try_get()), ("", None));

    let made = include_str!("disposal.rs")
        .lines()
        .position(|l| l.contains("signal(\"Save?\")"))
        .unwrap();
    let made = format!("disposal.rs:{}:", made + 1);
    let read = format!("disposal.rs:{}:", line!() + 1);
    let message = panic_of(|| dialog.title.get());
    assert_mentions(&message, &["use_dialog", "disposed", &made, &read]);
    assert_mentions(&panic_of(|| dialog.title.with(|_| ())), &["use_dialog"]);
    assert_mentions(&panic_of(|| dialog.title.edit(|_| 1)), &["use_dialog"]);
    assert_mentions(&panic_of(|| dialog.len()), &["use_dialog", "disposed"]);
    assert_mentions(
        &panic_of(|| Mounted::scope(&dialog).run(|| ())),
        &["disposed"],
    );
}

#[composables::test]
fn a_reused_slot_never_answers_for_an_old_handle() {
    let make = |n| mount(|| signal(n));
    let old = make(1);
    old.unmount();
    let new = make(2);
    old.set(3);
    old.unmount();
    assert_eq!((old.try_get(), new.get()), (None, 2));
}

#[composables::test]
fn a_reader_outlives_its_dependency() {
    let (short, long) = (mount(|| signal(1)), signal(1));
    effect(move || log(format!("{:?}/{}", short.try_get(), long.get())));
    short.unmount();
    mount(|| signal(0)).set(9);
    long.set(2);
    assert_eq!(logged(), "Some(1)/1 None/1 None/2");
}

#[composables::test]
fn a_computed_that_disposes_its_own_scope_still_answers_that_read() {
    let scope = Scope::new();
    let last_words = scope.run(|| {
        computed(move || {
            scope.dispose();
            "bye".to_owned()
        })
    });
    assert_eq!(last_words.get(), "bye");
    assert_eq!(last_words.try_get(), None);
}

#[test]
fn dropping_the_app_disposes_everything() {
    let app = App::new();
    app.run(|| on_cleanup(|| log("root")));
    let value = app.mount(|| stored(Noisy("value")));
    drop(app);
    assert_eq!(
        (logged().as_str(), value.try_with(|_| ())),
        ("root value", None)
    );
}

#[test]
fn an_app_in_a_thread_local_or_never_dropped_ends_with_its_thread() {
    use std::cell::RefCell;
    thread_local!(static KEPT: RefCell<Option<App>> = const { RefCell::new(None) });

    let (sender, cleanups) = std::sync::mpsc::channel();
    let thread = std::thread::spawn(move || {
        // Registered first, so that it is destroyed after the runtime's own.
        KEPT.set(None);
        let [kept, forgotten] = [sender.clone(), sender].map(|sender| {
            let app = App::new();
            app.run(|| {
                let n = signal(1);
                on_cleanup(move || sender.send(n.get()).unwrap());
            });
            app
        });
        KEPT.set(Some(kept));
        std::mem::forget(forgotten);
    });
    thread.join().unwrap();
    assert_eq!(cleanups.try_iter().collect::<Vec<_>>(), [1, 1]);
}

#[test]
fn a_value_drops_in_its_own_app_whoever_disposes_it() {
    #[store]
    fn use_open_files() -> Signal<i32> {
        signal(2)
    }
    struct File;
    impl Drop for File {
        fn drop(&mut self) {
            use_open_files().update(|n| *n -= 1);
        }
    }
    let (app, other) = (App::new(), App::new());
    let [first, second] = [(); 2].map(|()| app.mount(|| stored(File)));
    first.unmount();
    other.run(|| second.unmount());
    assert_eq!(
        [&app, &other].map(|app| app.run(use_open_files).get()),
        [0, 2]
    );
}
