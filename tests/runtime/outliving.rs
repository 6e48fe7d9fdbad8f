//! Readers that outlive what they read.

use composables::prelude::*;

use crate::probes::*;

#[test]
fn answer_written_just_before_closing_is_heard() {
    #[composable]
    fn use_dialog(open: Signal<bool>) -> Dialog {
        let answer = signal(None);
        expose! {
            answer: Option<u8>,
            fn confirm(n: u8) = move |n| { answer.set(Some(n)); open.set(false) },
        }
    }
    App::new().run(|| {
        let (open, heard) = (signal(true), signal(None));
        let dialog = mount(|| use_dialog(open));
        watch(open, move |_, _| dialog.unmount());
        watch(dialog.answer, move |answer, _| heard.set(*answer));
        dialog.confirm(3);
        assert_eq!(heard.get(), Some(3));
    });
}

#[test]
fn computed_with_try_get_notices_the_disposal() {
    App::new().run(|| {
        let dirty = mount(|| signal(true));
        let unsaved = computed(move || dirty.try_get().unwrap_or(false));
        assert!(unsaved.get());
        dirty.unmount();
        assert!(!unsaved.get());
    });
}

#[test]
fn equal_result_does_not_keep_dead_handles() {
    #[derive(Clone)]
    struct Editor {
        id: u32,
        draft: Signal<String>,
    }
    impl PartialEq for Editor {
        fn eq(&self, other: &Self) -> bool {
            self.id == other.id
        }
    }
    App::new().run(|| {
        let user = signal((7, "Ann"));
        let editor = computed(move || Editor {
            id: user.get().0,
            draft: signal(String::new()),
        });
        editor.get();
        user.set((7, "Anne"));
        assert_eq!(editor.get().draft.get(), "");
    });
}

#[composables::test]
fn a_last_write_is_seen_through_computeds_on_both_sides(app: &App) {
    let before = app.inspect().counts();
    let outer = mount(|| {
        let dialog = mount(|| {
            let n = signal(1);
            (n, computed(move || n.get() * 2))
        });
        let label = computed(move || format!("<{}>", dialog.1.get()));
        effect(move || log(label.get()));
        batch(|| {
            dialog.0.set(2);
            dialog.unmount();
        });
        assert_eq!((logged(), dialog.0.try_get()), ("<2> <4>".into(), None));
        assert_mentions(&panic_of(|| dialog.0.get()), &["disposed"]);
    });
    outer.unmount();
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
fn a_write_made_by_a_cleanup_is_seen() {
    let job = mount(|| {
        let status = signal("running");
        on_cleanup(move || status.set("stopped"));
        status
    });
    watch(*job, |status, _| log(status));
    job.unmount();
    assert_eq!(logged(), "stopped");
}

#[composables::test]
fn a_lazy_computed_and_a_paused_effect_see_the_last_write_later() {
    let dialog = mount(|| (signal(1), stored(Noisy("dropped"))));
    let lazy = computed(move || dialog.0.get());
    let paused = watch(dialog.0, |n, _| log(n));
    lazy.get();
    paused.pause();
    dialog.0.set(2);
    dialog.unmount();
    assert_eq!(logged(), "dropped");
    paused.resume();
    assert_eq!((lazy.get(), logged()), (2, "2".into()));
}

#[composables::test]
fn a_value_that_was_kept_for_a_reader_is_dropped_once_that_has_run() {
    let dialog = mount(|| signal((1, Noisy("dropped"))));
    let lazy = computed(move || dialog.with(|it| it.0));
    lazy.get();
    dialog.update(|it| it.0 = 2);
    dialog.unmount();
    assert_eq!((lazy.get(), logged()), (2, "dropped".into()));
}

#[composables::test]
fn an_effect_with_try_get_sees_the_last_write_and_then_the_end() {
    let dialog = mount(|| signal(1));
    effect(move || log(format!("{:?}", dialog.try_get())));
    batch(|| {
        dialog.set(2);
        dialog.unmount();
        assert_eq!(dialog.try_get(), None);
    });
    assert_eq!(logged(), "Some(1) Some(2) None");
}

#[composables::test]
fn the_end_makes_no_reader_panic_that_also_uses_get() {
    let dialog = mount(|| (signal(1), signal(2)));
    effect(move || log(dialog.0.try_get().unwrap_or(0) + dialog.1.get()));
    dialog.unmount();
    assert_eq!(logged(), "3 2");

    let (first, second) = (mount(|| signal(1)), mount(|| signal(2)));
    effect(move || log(first.try_get().unwrap_or(0) + second.get()));
    second.unmount();
    first.unmount();
    assert_eq!(logged(), "3");
}

#[composables::test]
fn a_reader_that_was_not_due_is_not_woken() {
    let dialog = mount(|| signal(1));
    effect(move || log(dialog.get()));
    dialog.unmount();
    assert_eq!(logged(), "1");
}

#[composables::test]
fn what_is_computed_from_renewed_handles_is_renewed_too() {
    #[derive(Clone, Copy)]
    struct Draft(Signal<u8>);
    impl PartialEq for Draft {
        fn eq(&self, _: &Self) -> bool {
            true
        }
    }
    let n = signal(1);
    let draft = computed(move || Draft(signal(n.get())));
    let drafts = computed(move || vec![draft.get()]);
    effect(move || log(drafts.get()[0].0.get()));
    n.set(2);
    assert_eq!(logged(), "1 2");
}

#[composables::test]
fn a_computed_that_makes_state_and_gives_plain_data_still_stops_at_an_equal_result() {
    let n = signal(1);
    let label = computed(move || signal(n.get() > 0).get().to_string());
    effect(move || log(label.get()));
    n.set(2);
    assert_eq!(logged(), "true");
}
