//! A user who goes on typing, or starts again, while a save is under way.

use crate::form::positive;
use crate::form_checks::odd;
use crate::probe::*;
use composables::testing::finish;
use composables::{hooks::*, prelude::*};

fn text(initial: &'static str) -> Field<&'static str> {
    use_field(initial, |_| Ok(()))
}

/// Submits a `send` that calls `answer` after 100 ms, and succeeds.
fn save(form: Form, answer: impl FnOnce() + 'static) {
    form.submit(async move || {
        sleep(ms(100)).await;
        answer();
        Ok(())
    });
}

/// The same, but `answer` is called by a store's async action, which is a task of its own.
fn save_in_store(form: Form, answer: impl FnOnce() + 'static) {
    #[store]
    fn use_api() -> Api {
        expose! {
            async fn save(answer: Box<dyn FnOnce()>) = async |answer: Box<dyn FnOnce()>| {
                sleep(ms(100)).await;
                answer();
            },
        }
    }
    form.submit(async move || {
        use_api().save(Box::new(answer)).await;
        Ok(())
    });
}

type Way = fn(Form, Box<dyn FnOnce()>);
const WAYS: [Way; 4] = [
    |form, answer| save(form, answer),
    |form, answer| save(form, || batch(answer)),
    |form, answer| save_in_store(form, answer),
    |form, answer| batch(|| save_in_store(form, answer)),
];

/// The value, and the one that a reset goes back to.
fn value_and_reference(field: Field<&'static str>) -> (&'static str, &'static str) {
    let (value, dirty) = (field.value.get(), field.dirty.get());
    field.reset();
    assert_eq!(dirty, value != field.value.get());
    (value, field.value.get())
}

#[composables::test]
fn text_typed_while_a_save_is_under_way_is_not_marked_as_saved() {
    for save in WAYS {
        let (note, title) = (text(""), text(""));
        let form = use_form((note, title));
        note.value.set("Dear");
        title.value.set("Letter");
        save(form, Box::new(move || form.mark_saved()));
        pass(50);
        note.value.set("Dear Ada");
        pass(1000);
        assert!(form.dirty.get());
        assert_eq!(value_and_reference(note), ("Dear Ada", "Dear"));
        assert_eq!(value_and_reference(title), ("Letter", "Letter"));
    }
}

#[composables::test]
fn going_back_to_the_old_text_during_a_save_is_a_change() {
    let note = text("old");
    let form = use_form(note);
    note.value.set("new");
    save(form, move || form.mark_saved());
    note.value.set("old");
    pass(100);
    assert_eq!(value_and_reference(note), ("old", "new"));
}

#[composables::test]
fn a_requests_callback_marks_what_was_sent() {
    let note = text("");
    let form = use_form(note);
    let request = use_request(async |()| {
        sleep(ms(100)).await;
        Ok::<_, String>(())
    });
    watch(request.data, move |_, _| form.mark_saved());
    note.value.set("Dear");
    form.submit(async move || {
        request.run(());
        request.settled().await;
        Ok(())
    });
    note.value.set("Dear Ada");
    pass(1000);
    assert_eq!(value_and_reference(note), ("Dear Ada", "Dear"));
}

#[composables::test]
fn what_send_writes_itself_is_saved() {
    for save in WAYS {
        let (note, title) = (text(""), text(""));
        let form = use_form((note, title));
        note.value.set(" Dear ");
        let answer = move || {
            note.value.set("Dear");
            form.mark_saved();
        };
        save(form, Box::new(answer));
        pass(50);
        title.value.set("Letter");
        pass(50);
        assert_eq!(value_and_reference(note), ("Dear", "Dear"));
        assert_eq!(value_and_reference(title), ("Letter", ""));
    }
}

#[composables::test]
fn a_write_before_the_first_wait_is_told_from_one_later_in_the_same_batch() {
    let note = text("");
    let form = use_form(note);
    batch(|| {
        note.value.set(" Dear ");
        form.submit(async move || {
            note.value.set("Dear");
            sleep(ms(100)).await;
            form.mark_saved();
            Ok(())
        });
        note.value.set("Dear Ada");
    });
    pass(100);
    assert_eq!(value_and_reference(note), ("Dear Ada", "Dear"));
}

#[composables::test]
fn a_submit_that_waited_for_a_verdict_marks_the_value_that_it_sent() {
    let field = odd(Log::new(), None);
    let form = use_form(field);
    field.value.set(3);
    save(form, move || form.mark_saved());
    pass(50);
    field.value.set(5);
    pass(150);
    field.value.set(7);
    pass(1000);
    assert!(field.dirty.get());
    field.reset();
    assert_eq!(field.value.get(), 5);
}

#[composables::test]
fn the_user_can_still_mark_and_refuse_the_present_value() {
    let note = text("");
    let form = use_form(note);
    save(form, || ());
    note.value.set("Dear");
    pass(50);
    note.set_error("no");
    form.mark_saved();
    assert!(!note.dirty.get() && note.error.get().is_some());
}

#[composables::test]
fn an_effect_can_refuse_text_as_it_is_typed_during_a_save() {
    let note = text("");
    watch(note.value, move |_, _| note.set_error("rude"));
    save(use_form(note), || ());
    pass(50);
    note.value.set("Oi");
    assert_eq!(note.error.get().as_deref(), Some("rude"));
}

#[composables::test]
fn a_late_error_lands_only_on_the_value_that_was_sent() {
    let typings: [(&[&str], _); 3] = [
        (&[], Some("taken")),
        (&["ada2"], None),
        (&["ada2", "ada"], Some("taken")),
    ];
    for save in WAYS {
        for (typed, error) in typings {
            let name = text("ada");
            save(use_form(name), Box::new(move || name.set_error("taken")));
            pass(50);
            typed.iter().for_each(|text| name.value.set(text));
            pass(50);
            assert_eq!(name.error.get().as_deref(), error);
            assert_eq!(name.valid.get(), error.is_none());
        }
    }
}

#[composables::test]
fn a_late_error_lands_on_a_value_that_differs_from_itself() {
    let point = use_field((f64::NAN, 0), |_| Ok(()));
    save(use_form(point), move || point.set_error("no"));
    pass(100);
    assert_eq!(point.error.get().as_deref(), Some("no"));
}

#[composables::test]
fn a_load_or_a_reset_by_send_keeps_what_was_typed_since() {
    for save in WAYS {
        let [typed, left, next, sent] = ["a", "b", "c", "d"].map(text);
        let form = use_form([typed, left, next, sent]);
        sent.value.set("dd");
        let answer = move || {
            typed.load("A");
            left.load("B");
            form.reset();
        };
        save(form, Box::new(answer));
        pass(50);
        typed.value.set("ab");
        next.value.set("cd");
        pass(50);
        let expected = [("ab", "A"), ("B", "B"), ("cd", "c"), ("d", "d")];
        assert_eq!([typed, left, next, sent].map(value_and_reference), expected);
    }
}

#[composables::test]
fn marking_after_a_load_keeps_the_servers_value_as_the_reference() {
    let note = text("a");
    let form = use_form(note);
    save(form, move || {
        note.load("A");
        form.mark_saved();
    });
    note.value.set("ab");
    pass(100);
    assert_eq!(value_and_reference(note), ("ab", "A"));
}

#[composables::test]
fn a_field_that_was_loaded_meanwhile_hears_no_more_of_the_save() {
    let (name, city) = (text(""), text(""));
    let form = use_form((name, city));
    [name, city].iter().for_each(|it| it.value.set("typed"));
    form.submit(async move || {
        sleep(ms(100)).await;
        form.mark_saved();
        name.set_error("taken");
        name.load("late");
        Err("partly".into())
    });
    name.load("other");
    pass(100);
    assert_eq!(form.error.get().as_deref(), Some("partly"));
    assert!(name.valid.get() && !city.dirty.get());
    assert_eq!(value_and_reference(name), ("other", "other"));
}

#[composables::test]
fn rows_that_come_and_go_during_a_save_are_left_alone() {
    for save in WAYS {
        let (kept, gone, spare) = (text(""), mount(|| text("")), text(""));
        let rows = signal(vec![kept, *gone]);
        let form = use_form(rows);
        kept.value.set("sent");
        spare.value.set("spare");
        let answer = move || {
            form.mark_saved();
            gone.set_error("no");
        };
        save(form, Box::new(answer));
        pass(50);
        gone.unmount();
        let added = text("");
        rows.set(vec![kept, added, spare]);
        added.value.set("new");
        pass(50);
        let expected = [("sent", "sent"), ("new", ""), ("spare", "")];
        assert_eq!([kept, added, spare].map(value_and_reference), expected);
    }
}

#[composables::test]
fn a_row_that_send_makes_is_saved_with_it() {
    let ids = signal(Vec::new());
    let rows = use_keyed(ids, |id: &u8| *id, |_| text(""));
    let form = use_form(rows);
    save(form, move || {
        ids.set(vec![1]);
        rows.get()[0].value.set("from the server");
        form.mark_saved();
    });
    pass(100);
    assert_eq!((rows.get().len(), form.dirty.get()), (1, false));
}

#[composables::test]
fn send_can_mark_and_refuse_the_fields_of_another_form() {
    let other = text("");
    let (form, other_form) = (use_form(text("")), use_form(other));
    other.value.set("typed");
    save(form, move || {
        other_form.mark_saved();
        other.set_error("no");
    });
    pass(100);
    assert!(!other.dirty.get() && !other.valid.get());
}

#[composables::test]
fn an_earlier_save_does_not_take_back_a_later_ones_mark() {
    let note = text("");
    let step = use_form(note);
    let whole = use_form(step);
    note.value.set("first");
    save(whole, move || step.mark_saved());
    note.value.set("second");
    step.submit(async move || {
        step.mark_saved();
        Ok(())
    });
    pass(100);
    assert_eq!(value_and_reference(note), ("second", "second"));
}

#[composables::test]
fn a_form_that_is_reset_takes_the_next_submit_and_shows_only_its_result() {
    for first_takes in [100, 300] {
        let (name, saved) = (text(""), Log::new());
        let form = use_form(name);
        let submit = |typed, takes| {
            name.value.set(typed);
            form.submit(async move || {
                let name = name.value.get();
                sleep(ms(takes)).await;
                saved.push(name);
                Err(format!("{name} failed"))
            });
        };
        let seen = Log::of(move || (form.submitting.get(), form.error.get()));
        submit("ada", first_takes);
        pass(50);
        form.reset();
        submit("grace", 150);
        pass(1000);
        let expected = [
            (0, (false, None)),
            (0, (true, None)),
            (50, (false, None)),
            (50, (true, None)),
            (200, (false, Some("grace failed".into()))),
        ];
        assert_eq!(seen.take_timed(), expected);
        let mut saved = saved.take();
        saved.sort_unstable();
        assert_eq!(saved, ["ada", "grace"]);
    }
}

#[composables::test]
fn a_send_that_a_reset_has_left_behind_changes_nothing() {
    let calls: [fn(Form, Field<&'static str>); 6] = [
        |form, _| form.mark_saved(),
        |form, _| form.reset(),
        |_, name| name.reset(),
        |_, name| name.load("late"),
        |_, name| name.set_error("late"),
        |_, name| name.clear_error(),
    ];
    for (call, save) in calls
        .into_iter()
        .flat_map(|call| WAYS.map(|way| (call, way)))
    {
        let name = text("");
        let form = use_form(name);
        name.value.set("ada");
        save(form, Box::new(move || call(form, name)));
        pass(50);
        form.reset();
        name.value.set("ada");
        form.submit(async move || {
            name.set_error("taken");
            Err("down".into())
        });
        pass(100);
        assert_eq!(form.error.get().as_deref(), Some("down"));
        assert_eq!(name.error.get().as_deref(), Some("taken"));
        assert_eq!(value_and_reference(name), ("ada", ""));
    }
}

#[composables::test]
fn two_saves_of_one_instant_are_told_apart_in_a_store() {
    let name = text("");
    let form = use_form(name);
    name.value.set("ada");
    save_in_store(form, move || name.set_error("late"));
    form.reset();
    name.value.set("grace");
    save_in_store(form, move || form.mark_saved());
    pass(100);
    assert!(name.valid.get() && !name.dirty.get());
}

#[composables::test]
fn a_timer_that_types_or_resets_is_not_taken_for_the_save() {
    let name = text("");
    let form = use_form(name);
    use_timeout(ms(100), move || name.value.set("typed"));
    save_in_store(form, move || form.mark_saved());
    pass(100);
    assert!(name.dirty.get());

    save(form, || ());
    use_timeout(ms(50), move || form.reset());
    pass(50);
    assert!(!form.submitting.get() && !name.dirty.get());
}

#[composables::test]
fn a_send_that_hangs_does_not_mute_the_handlers_of_a_form_that_was_reset() {
    let name = text("");
    let form = use_form(name);
    batch(|| form.submit(std::future::pending));
    form.reset();
    name.value.set("grace");
    pass(100);
    batch(|| {
        form.mark_saved();
        name.set_error("no");
    });
    assert!(!name.valid.get() && !name.dirty.get());
}

#[composables::test]
fn a_reset_leaves_behind_the_sends_of_inner_forms_and_not_of_outer_ones() {
    let inner = use_form(positive(1));
    let outer = use_form(inner);
    for (submitted, reset, shows) in [(inner, outer, false), (outer, inner, true)] {
        submitted.submit(async || {
            sleep(ms(100)).await;
            Err("down".into())
        });
        reset.reset();
        assert_eq!(submitted.submitting.get(), shows);
        pass(100);
        assert_eq!(submitted.error.get().is_some(), shows);
    }
}

#[composables::test]
fn a_panic_in_a_send_that_was_left_behind_does_not_end_the_next() {
    let form = use_form(positive(1));
    save(form, || panic!("late"));
    pass(50);
    form.reset();
    save(form, || ());
    assert_eq!(panic_of(|| pass(50)), "late");
    assert!(form.submitting.get());
}

#[composables::test]
async fn settled_waits_for_a_send_that_goes_on_after_a_reset() {
    let (form, saved) = (use_form(positive(1)), Log::new());
    save(form, move || saved.push(()));
    form.reset();
    finish(form.settled()).await;
    assert_eq!(saved.take_times(), [100]);
}

#[composables::test]
fn send_can_write_a_row_and_end_it_in_one_batch() {
    let (kept, gone) = (text(""), mount(|| text("")));
    let form = use_form((kept, *gone));
    kept.value.set("sent");
    save(form, move || {
        batch(|| {
            gone.value.set("last");
            gone.unmount();
            form.mark_saved();
        });
    });
    pass(100);
    assert!(!form.dirty.get() && !form.submitting.get());
}

#[composables::test]
fn a_stores_action_that_outlives_its_form_does_no_harm(app: &App) {
    let (name, answered) = (text(""), Log::new());
    let form = mount(|| use_form(name));
    name.value.set("ada");
    save_in_store(*form, move || {
        form.mark_saved();
        form.reset();
        answered.push(());
    });
    form.unmount();
    pass(100);
    assert_eq!((answered.take().len(), name.value.get()), (1, "ada"));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn a_send_that_submits_another_form_is_still_its_own_forms_save() {
    let (note, other) = (text(""), use_form(text("")));
    let form = use_form(note);
    note.value.set("Dear");
    save(form, move || {
        other.submit(async || Ok(()));
        form.mark_saved();
    });
    note.value.set("Dear Ada");
    pass(100);
    assert_eq!(value_and_reference(note), ("Dear Ada", "Dear"));
}

#[composables::test]
fn a_requests_callback_that_loads_what_was_sent_keeps_what_was_typed_since() {
    for (answer, expected) in [
        ("Dear", ("Dear Ada", "Dear")),
        ("other", ("other", "other")),
    ] {
        let note = text("");
        let form = use_form(note);
        let fetch = async move |()| {
            sleep(ms(100)).await;
            Ok::<_, String>(answer)
        };
        let options = RequestOptions::new().on_success(move |it: &&'static str| note.load(it));
        let request = use_request_with(fetch, options);
        note.value.set("Dear");
        form.submit(async move || request.call(()).await.unwrap().map(drop));
        pass(50);
        note.value.set("Dear Ada");
        pass(1000);
        assert_eq!(value_and_reference(note), expected);
    }
}

#[composables::test]
fn another_record_that_is_loaded_and_edited_during_a_save_can_be_submitted() {
    let (name, city, sent) = (text(""), text(""), Log::new());
    let form = use_form((name, city));
    let submit = || {
        form.submit(async move || {
            let name = name.value.get();
            sent.push(name);
            sleep(ms(100)).await;
            (name != "ada").then_some(()).ok_or("down".into())
        });
    };
    name.value.set("ada");
    submit();
    pass(50);
    name.load("grace");
    name.value.set("half loaded");
    submit();
    name.load("grace");
    city.load("Rome");
    submit();
    name.value.set("Grace");
    submit();
    submit();
    pass(60);
    assert_eq!((form.submitting.get(), form.error.get()), (true, None));
    pass(1000);
    assert_eq!(
        (sent.take(), form.error.get()),
        (vec!["ada", "Grace"], None)
    );
}

#[composables::test]
fn an_autosave_sends_what_was_typed_during_a_slow_save_and_outlasts_a_failure() {
    let (note, sent) = (text(""), Log::new());
    let (form, failures) = (use_form(note), stored(1));
    let still = use_debounce(note.value, ms(300));
    effect(move || {
        if form.dirty.get() && !form.submitting.get() && still.get() == note.value.get() {
            form.submit(async move || {
                sent.push(note.value.get());
                sleep(ms(2000)).await;
                if failures.with_mut(std::mem::take) > 0 {
                    return Err("down".into());
                }
                form.mark_saved();
                Ok(())
            });
        }
    });
    note.value.set("Dear");
    pass(4000);
    note.value.set("Dear Ada");
    pass(60_000);
    assert_eq!(sent.take(), ["Dear", "Dear", "Dear Ada"]);
    assert!(!form.dirty.get());
}
