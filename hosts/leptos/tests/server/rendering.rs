//! A render with no server around it, and the mistakes that can be made there.

use std::sync::mpsc;
use std::thread;

use composables::hooks::{Storage, use_local_storage};
use composables::{App, computed, on_mounted, provide, signal, spawn, store};
use composables_leptos::{Handle, provide_app, provide_composables, use_composable, use_live};
use leptos::prelude::*;

fn render<V: IntoView>(view: impl FnOnce() -> V) -> String {
    Owner::new().with(|| {
        provide_composables();
        view().to_html()
    })
}

#[test]
fn effects_and_cleanups_run_but_neither_on_mounted_nor_tasks() {
    let (log, events) = mpsc::channel();
    let note = |event| {
        let log = log.clone();
        move || log.send(event).unwrap()
    };
    render(|| {
        use_composable(|| {
            let task = note("task");
            spawn(async move { task() });
            on_mounted(note("mounted"));
            composables::effect(note("effect"));
            composables::on_cleanup(note("cleanup"));
        });
    });
    assert_eq!(Vec::from_iter(events.try_iter()), ["effect", "cleanup"]);
}

#[test]
fn a_write_after_the_setup_reaches_a_live_argument_and_a_memo() {
    let html = render(|| {
        let n = RwSignal::new(1);
        let live = use_live(n);
        let double = use_composable(|| computed(move || live.get() * 2));
        let memo = Memo::new(move |_| double.get() + 1);
        assert_eq!(memo.get(), 3);
        n.set(5);
        memo
    });
    assert_eq!(html, "11");
}

#[test]
fn an_app_of_your_own_brings_its_stand_ins_and_its_storage() {
    #[store]
    fn use_user() -> &'static str {
        "real"
    }
    let app = App::new();
    app.replace_store(use_user, || "stand-in");
    app.run(|| provide(Storage::in_memory()));
    let earlier = app.mount(|| use_local_storage("size", 12));
    earlier.value.set(14);
    earlier.unmount();

    let html = Owner::new().with(|| {
        provide_app(app);
        let user = use_composable(use_user);
        let size = use_composable(|| use_local_storage("size", 12));
        (move || format!("{} {}", *user, size.value.get())).to_html()
    });
    assert_eq!(html, "stand-in 14");
}

#[test]
#[should_panic = "call `composables_leptos::provide_composables()` first"]
fn a_composable_with_no_app_says_what_to_call() {
    Owner::new().with(|| use_composable(|| signal(1)));
}

#[test]
#[should_panic = "Move this call into the root component"]
fn an_app_with_no_owner_says_where_to_go() {
    provide_composables();
}

#[test]
fn another_thread_can_hold_a_handle_but_not_look_inside() {
    render(|| {
        let count = use_composable(|| signal(1));
        let (copy, text) = thread::spawn(move || (count, format!("{count:?}")))
            .join()
            .unwrap();
        assert_eq!((copy.get(), &*text), (1, "Handle(<on another thread>)"));

        let failure = thread::scope(|scope| scope.spawn(|| count.get()).join()).unwrap_err();
        assert!(
            failure
                .downcast_ref::<&str>()
                .unwrap()
                .contains("`signal.remote()`")
        );
    });
}

#[test]
fn a_clone_of_a_handle_runs_none_of_its_view_s_code() {
    #[derive(Copy)]
    struct Odd;
    #[expect(clippy::non_canonical_clone_impl)]
    impl Clone for Odd {
        fn clone(&self) -> Self {
            panic!("the view was cloned on another thread")
        }
    }
    let handle = Handle::new(Odd);
    assert!(thread::spawn(move || Handle::clone(&handle)).join().is_ok());
}
