//! Async rules, and the submits that wait for them.

use crate::form::positive;
use crate::probe::*;
use composables::testing::finish;
use composables::{hooks::*, prelude::*};
use std::time::Duration;

/// Starts at 2. The plain rule wants a positive number, and the async one, after 100 ms, an odd one.
pub fn odd(asked: Log<i32>, debounce: Option<Duration>) -> Field<i32> {
    let check = async move |n: i32| {
        asked.push(n);
        sleep(ms(100)).await;
        (n % 2 == 1).then_some(()).ok_or(format!("{n} is even"))
    };
    let rule = |&n: &i32| (n > 0).then_some(()).ok_or("too low".into());
    use_field_with(2, rule, FieldOptions::new().check(check).debounce(debounce))
}

fn submit(form: Form, field: Field<i32>, sent: Log<i32>) {
    form.submit(async move || {
        sent.push(field.value.get());
        Ok(())
    });
}

#[composables::test]
fn a_field_is_checking_and_invalid_from_the_change_to_the_verdict() {
    let field = odd(Log::new(), None);
    let seen = Log::of(move || (field.value.get(), field.checking.get(), field.valid.get()));
    field.value.set(3);
    pass(200);
    field.value.set(4);
    pass(200);
    let expected = [
        (0, (2, false, true)),
        (0, (3, true, false)),
        (100, (3, false, true)),
        (200, (4, true, false)),
        (300, (4, false, false)),
    ];
    assert_eq!(seen.take_timed(), expected);
    assert_eq!(field.error.get(), None);
    field.touch();
    assert_eq!(field.error.get().as_deref(), Some("4 is even"));
    batch(|| {
        field.value.set(5);
        assert_eq!((field.error.get(), field.checking.get()), (None, true));
    });
}

#[composables::test]
fn the_rule_is_not_asked_about_a_reference_value_or_one_that_the_plain_rule_refuses() {
    let asked = Log::new();
    let field = odd(asked, None);
    let steps: [fn(Field<i32>); 6] = [
        |_| (),
        |it| it.value.set(-1),
        |it| it.value.set(2),
        |it| it.load(4),
        |it| (it.value.set(6), it.reset()).1,
        |it| (it.value.set(8), use_form(it).mark_saved()).1,
    ];
    for step in steps {
        step(field);
        assert!(!field.checking.get());
        assert_eq!(field.valid.get(), field.value.get() > 0);
        pass(200);
    }
    assert_eq!(asked.take(), [0; 0]);
}

#[composables::test]
fn the_latest_wins_over_an_answer_that_would_come_later() {
    let check = async |wait: u64| {
        sleep(ms(wait)).await;
        (wait < 50).then_some(()).ok_or("slow".into())
    };
    let field = use_field_with(0, |_| Ok(()), FieldOptions::new().check(check));
    field.value.set(100);
    pass(10);
    field.value.set(10);
    pass(10);
    assert!(field.valid.get());
    pass(1000);
    assert!(field.valid.get());
}

#[composables::test]
fn a_debounce_asks_once_and_is_checking_meanwhile() {
    let asked = Log::new();
    let field = odd(asked, Some(ms(300)));
    let checking = Log::of(move || field.checking.get());
    for value in [3, 4, 5] {
        field.value.set(value);
        pass(200);
    }
    pass(400);
    field.value.set(7);
    field.value.set(0);
    pass(1000);
    assert_eq!(asked.take_timed(), [(700, 5)]);
    assert_eq!(checking.take_times(), [0, 0, 800, 1000, 1000]);
}

#[composables::test]
fn fields_whose_plain_rules_read_each_other_are_asked_once_those_hold() {
    let (asked, fields) = (Log::new(), stored(Vec::<Field<i32>>::new()));
    for (start, other) in [(1, 1), (2, 0)] {
        let differs = move |&n: &i32| {
            let other = fields.with(|fields| fields.get(other).map(|it| it.value.get()));
            (Some(n) != other).then_some(()).ok_or("same".into())
        };
        let options = FieldOptions::new().check(async move |n| {
            asked.push(n);
            Ok(())
        });
        let field = use_field_with(start, differs, options);
        fields.update(|fields| fields.push(field));
    }
    let (a, b, form) = (fields.get()[0], fields.get()[1], use_form(fields.get()));
    batch(|| {
        a.value.set(5);
        b.value.set(5);
        assert!(!a.valid.get() && !b.valid.get() && !form.checking.get());
    });
    pass(0);
    b.value.set(6);
    pass(0);
    assert!(form.valid.get());
    assert_eq!(asked.take(), [5, 6]);
}

#[composables::test]
fn a_submit_cuts_the_debounce_short_waits_for_the_verdict_and_sends_once() {
    let (asked, sent) = (Log::new(), Log::new());
    let field = odd(asked, Some(ms(300)));
    let form = use_form(field);
    let submitting = Log::of(move || form.submitting.get());
    batch(|| {
        field.value.set(3);
        submit(form, field, sent);
    });
    pass(50);
    submit(form, field, sent);
    pass(1000);
    assert_eq!(asked.take_timed(), [(0, 3)]);
    assert_eq!(sent.take_timed(), [(100, 3)]);
    assert_eq!(submitting.take_times(), [0, 0, 100]);
}

#[composables::test]
fn a_bad_verdict_ends_a_submit_and_shows_on_its_field() {
    let (field, sent) = (odd(Log::new(), None), Log::new());
    let form = use_form(field);
    field.value.set(4);
    submit(form, field, sent);
    pass(100);
    assert_eq!((form.submitting.get(), form.error.get()), (false, None));
    assert_eq!(field.error.get().as_deref(), Some("4 is even"));
    field.value.set(5);
    pass(1000);
    assert_eq!(sent.take(), [0; 0]);
}

#[composables::test]
fn a_submit_does_not_wait_if_another_field_is_invalid() {
    let (field, other, sent) = (odd(Log::new(), None), positive(0), Log::new());
    let form = use_form((field, other));
    field.value.set(3);
    submit(form, field, sent);
    assert!(!form.submitting.get());
    other.value.set(1);
    pass(1000);
    assert_eq!(sent.take(), [0; 0]);
}

#[composables::test]
fn a_value_typed_while_a_submit_waits_needs_its_own_verdict() {
    for (typed, expected) in [(5, vec![(150, 5)]), (4, vec![]), (0, vec![])] {
        let (field, sent) = (odd(Log::new(), None), Log::new());
        let form = use_form(field);
        field.value.set(3);
        submit(form, field, sent);
        pass(50);
        field.value.set(typed);
        pass(1000);
        assert_eq!(
            (sent.take_timed(), form.submitting.get()),
            (expected, false)
        );
    }
}

#[composables::test]
fn a_value_that_an_effect_changes_on_the_verdict_is_not_sent_unchecked() {
    let (field, sent) = (odd(Log::new(), None), Log::new());
    let form = use_form(field);
    field.value.set(3);
    watch(field.valid, move |_, _| field.value.set(4));
    submit(form, field, sent);
    pass(1000);
    assert_eq!((sent.take(), form.submitting.get()), (vec![], false));
}

#[composables::test]
fn a_reset_or_a_load_calls_off_a_waiting_submit() {
    let ways: [fn(Form, Field<i32>); 3] = [
        |form, _| form.reset(),
        |_, other| other.reset(),
        |_, other| other.load(9),
    ];
    for call_off in ways {
        let (field, other, sent) = (odd(Log::new(), None), positive(1), Log::new());
        let form = use_form((field, other));
        field.value.set(3);
        batch(|| {
            submit(form, field, sent);
            assert!(form.submitting.get());
            call_off(form, other);
            assert!(!form.submitting.get());
        });
        pass(1000);
        assert_eq!(sent.take(), [0; 0]);
    }
}

#[composables::test]
fn a_send_that_has_waited_can_reset_its_form() {
    let field = odd(Log::new(), None);
    let form = use_form(field);
    field.value.set(3);
    form.submit(async move || {
        form.reset();
        sleep(ms(10)).await;
        Err("down".into())
    });
    pass(110);
    assert_eq!(form.error.get().as_deref(), Some("down"));
}

#[composables::test]
async fn check_touches_and_gives_the_verdict_on_the_latest_value() {
    let (field, start) = (odd(Log::new(), Some(ms(300))), now());
    let form = use_form(field);
    assert!(form.check().await && field.touched.get());
    field.value.set(3);
    assert!(!form.validate());
    assert!(finish(form.check()).await);
    assert_eq!(now() - start, ms(100));

    field.value.set(5);
    use_timeout(ms(50), move || field.value.set(6));
    assert!(!finish(form.check()).await);
    assert_eq!(field.error.get().as_deref(), Some("6 is even"));
}

#[composables::test]
async fn the_end_of_a_form_ends_all_that_waits(app: &App) {
    let (asked, sent) = (Log::new(), Log::new());
    let before = app.inspect().counts();
    let page = mount(|| {
        let (field, scope) = (odd(asked, None), Scope::current());
        field.value.set(3);
        use_timeout(ms(50), move || scope.dispose());
        (use_form(field), field)
    });
    let (form, field) = *page;
    submit(form, field, sent);
    assert!(!finish(form.check()).await);
    assert!(!form.check().await);
    form.settled().await;
    assert_eq!((sent.take(), app.inspect().counts()), (vec![], before));
}

#[composables::test]
fn a_rule_that_awaits_a_cancelled_call_gives_no_verdict_and_is_asked_again() {
    let connect = || mount(|| async_callback(async |()| sleep(ms(100)).await));
    let (api, sent) = (stored(connect()), Log::new());
    let options = FieldOptions::new().check(async move |_| {
        api.get().call(()).await;
        Ok(())
    });
    let field = use_field_with(0, |_| Ok(()), options);
    let form = use_form(field);
    field.value.set(1);
    submit(form, field, sent);
    pass(50);
    api.get().unmount();
    pass(0);
    assert!(!field.checking.get() && !field.valid.get() && !form.submitting.get());
    assert_eq!(field.error.get(), None);

    api.set(connect());
    submit(form, field, sent);
    pass(1000);
    assert_eq!(sent.take_timed(), [(150, 1)]);
}

#[composables::test]
fn a_rule_that_panics_leaves_nothing_waiting() {
    let options = FieldOptions::new().check(async |_| panic!("bad rule"));
    let (field, sent) = (use_field_with(0, |_| Ok(()), options), Log::new());
    let form = use_form(field);
    field.value.set(1);
    submit(form, field, sent);
    assert_eq!(panic_of(|| pass(0)), "bad rule");
    pass(0);
    assert!(!field.checking.get() && !form.submitting.get());
    assert_eq!(sent.take(), [0; 0]);
}

#[composables::test]
fn a_rule_that_rewrites_its_value_is_asked_about_the_new_one() {
    let (this, asked) = (stored(None::<Field<i32>>), Log::new());
    let options = FieldOptions::new().check(async move |n: i32| {
        asked.push(n);
        this.get().unwrap().value.set(n.abs());
        (n > 0).then_some(()).ok_or("negative".into())
    });
    let field = use_field_with(0, |_| Ok(()), options);
    this.set(Some(field));
    field.value.set(-3);
    pass(0);
    assert_eq!((asked.take(), field.valid.get()), (vec![-3, 3], true));
}

#[composables::test]
fn whatever_happens_only_passed_values_are_sent_and_nothing_sticks(app: &App) {
    let mut rng = fastrand::Rng::with_seed(12);
    let (asked, sent) = (Log::new(), Log::new());
    let fields = [None, Some(ms(60))].map(|debounce| odd(asked, debounce));
    let form = use_form(fields);
    // Only 2, the initial value, and 6, the loaded one, may be sent with no verdict.
    let send = async move || {
        sent.push(fields.map(|it| (it.value.get(), it.dirty.get(), it.error.get())));
        sleep(ms(30)).await;
        Ok(())
    };
    for _ in 0..3000 {
        batch(|| {
            for _ in 0..rng.u8(1..3) {
                let field = fields[rng.usize(..2)];
                match rng.u8(..12) {
                    0 => form.reset(),
                    1 => field.load(6),
                    2 => field.set_error("no"),
                    3..7 => form.submit(send),
                    _ => field.value.set(rng.i32(0..8)),
                }
            }
        });
        pass(rng.u64(..120));
    }
    pass(1000);
    assert!(!form.submitting.get() && !form.checking.get());
    let sent = sent.take().concat();
    assert!(sent.iter().filter(|(_, dirty, _)| *dirty).count() > 100);
    for (value, dirty, error) in sent {
        let has_passed = if dirty {
            value % 2 == 1
        } else {
            value % 4 == 2
        };
        assert!(has_passed && error.is_none(), "sent {value} with {error:?}");
    }
    assert_eq!(app.inspect().counts().tasks, 0);
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn an_undo_of_a_checked_value_asks_again_and_ends_a_servers_error() {
    let asked = Log::new();
    let field = odd(asked, None);
    let history = use_history(field.value);
    for value in [3, 5] {
        field.value.set(value);
        pass(100);
    }
    field.set_error("no");
    batch(|| {
        history.undo();
        assert_eq!((field.checking.get(), field.error.get()), (true, None));
    });
    pass(100);
    assert!(field.valid.get() && history.can_redo.get());
    assert_eq!(asked.take(), [3, 5, 3]);
}
