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

#[composables::test]
fn a_last_reader_outside_sees_a_fed_signal_as_it_sees_a_computed() {
    let (n, seen) = (signal(1), stored((0, 0)));
    let page = mount(|| {
        let fed = signal(0);
        effect(move || fed.set(n.get() * 2)).feeds(fed);
        (computed(move || n.get() * 2), fed)
    });
    let (plain, fed) = *page;
    effect(move || seen.set((plain.get(), fed.get())));

    batch(|| {
        n.set(5);
        page.unmount();
    });
    assert_eq!(seen.get(), (10, 10));
}

#[test]
fn a_last_reader_sees_a_stored_struct_as_it_sees_a_stored_string() {
    struct Question {
        text: String,
    }
    fn heard<T: 'static>(question: T, text: fn(&T) -> String) -> Vec<String> {
        App::new().run(|| {
            let heard = stored(Vec::new());
            let dialog = mount(|| (stored(question), signal("open")));
            let (question, answer) = *dialog;
            effect(move || {
                let line = format!("{} {}", question.with(text), answer.get());
                heard.update(|heard| heard.push(line));
            });
            batch(|| {
                answer.set("yes");
                dialog.unmount();
            });
            heard.get()
        })
    }
    let (text, expected) = (String::from("Save?"), ["Save? open", "Save? yes"]);
    assert_eq!(heard(text.clone(), String::clone), expected);
    assert_eq!(heard(Question { text }, |it| it.text.clone()), expected);
}

#[composables::test]
fn a_lazy_reader_sees_a_chain_of_fed_signals_and_leaves_nothing(app: &App) {
    let (n, before) = (signal(1), app.inspect().counts().effects);
    let page = mount(|| {
        let (double, next) = (signal(0), signal(0));
        effect(move || double.set(n.get() * 2)).feeds(double);
        effect(move || next.update(|next| *next = double.get() + 1)).feeds(next);
        computed(move || next.get())
    });
    let lazy = computed(move || page.get());
    lazy.get();
    batch(|| (n.set(5), page.unmount()));
    assert_eq!(lazy.get(), 11);
    assert_eq!(app.inspect().counts().effects, before);
}

#[composables::test]
fn a_last_reader_sees_a_signal_that_is_fed_from_outside() {
    let (n, page) = (signal(1), mount(|| signal(0)));
    effect(move || log(page.get()));
    effect(move || page.set(n.get())).feeds(*page);
    batch(|| (n.set(5), page.unmount()));
    assert_eq!(logged(), "0 1 5");
}

#[composables::test]
fn a_feeding_effect_does_not_run_for_a_reader_that_has_no_more_use_for_it() {
    let user = signal(Some(1));
    let page = mount(|| {
        let id = signal(0);
        effect(move || (log("fed"), id.set(user.get().unwrap())).1).feeds(id);
        id
    });
    effect(move || log(user.get().map_or(0, |_| page.get())));
    batch(|| (user.set(None), page.unmount()));
    assert_eq!(logged(), "fed 1 0");
}

#[composables::test]
fn a_last_run_may_read_a_stored_value_for_the_first_time() {
    let dialog = mount(|| (signal(false), stored(Noisy("dropped"))));
    effect(move || {
        if dialog.0.get() {
            log(dialog.1.with(|it| it.0.len()));
        }
    });
    batch(|| (dialog.0.set(true), dialog.unmount()));
    assert_eq!(logged(), "7 dropped");
}

#[composables::test]
fn a_lazy_reader_keeps_the_stored_values_that_it_has_read_and_no_others() {
    let dialog = mount(|| {
        let guard = stored(Noisy("guard"));
        effect(move || guard.with(|_| ()));
        (signal(1), stored(Noisy("text")))
    });
    let lazy = computed(move || dialog.0.get() + dialog.1.with(|it| it.0.len()));
    lazy.get();
    batch(|| (dialog.0.set(2), dialog.unmount()));
    assert_eq!(logged(), "guard");
    assert_eq!((lazy.get(), logged()), (6, "text".into()));
}

#[composables::test]
fn a_last_reader_sees_the_rows_of_a_list_with_what_was_provided_to_them(app: &App) {
    provide(100_u32);
    let (items, before) = (signal(vec![1_u32]), app.inspect().counts());
    let outer = mount(|| {
        let page = mount(|| {
            provide("row");
            composables::hooks::use_keyed(
                items,
                |n| *n,
                |n| {
                    let (name, base) = (inject::<&str>().unwrap(), inject::<u32>().unwrap());
                    computed(move || format!("{name}{}", base + n.get()))
                },
            )
        });
        effect(move || page.get().iter().for_each(|row| log(row.get())));
        batch(|| (items.set(vec![1, 2]), page.unmount()));
    });
    assert_eq!(logged(), "row101 row101 row102");
    outer.unmount();
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
fn what_an_ended_effect_makes_while_it_feeds_a_last_reader_ends_at_once() {
    let n = signal(1);
    let page = mount(|| {
        let copy = signal(0);
        effect(move || {
            copy.set(n.get());
            stored(Noisy("listener"));
        })
        .feeds(copy);
        copy
    });
    let (first, second) = (computed(move || page.get()), computed(move || page.get()));
    assert_eq!((first.get(), second.get()), (1, 1));
    batch(|| (n.set(2), page.unmount()));
    assert_eq!((first.get(), logged()), (2, "listener listener".into()));
}

#[composables::test]
fn an_ended_effect_does_not_run_for_a_change_after_the_batch_that_ended_it() {
    let n = signal(1);
    let page = mount(|| {
        let copy = signal(0);
        effect(move || copy.set(n.get())).feeds(copy);
        (copy, signal(0))
    });
    let lazy = computed(move || page.0.get() + page.1.get());
    lazy.get();
    batch(|| (page.1.set(10), page.unmount()));
    n.set(2);
    assert_eq!(lazy.get(), 11);
}
