use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn positive(initial: i32) -> Field<i32> {
    use_field(
        initial,
        |&n| if n > 0 { Ok(()) } else { Err("too low".into()) },
    )
}

#[composables::test]
fn nothing_is_valid_before_its_rule_holds() {
    let (bad, good) = (positive(0), positive(1));
    assert_eq!((bad.valid.get(), good.valid.get()), (false, true));
    assert!(!use_form((good, bad)).valid.get());
    assert!(use_form((good,)).valid.get());
    assert_eq!((bad.error.get(), bad.touched.get()), (None, false));
}

#[composables::test]
fn the_error_shows_once_touched_and_follows_the_value() {
    let field = positive(1);
    let seen = Log::of(move || (field.error.get().is_some(), field.dirty.get()));
    field.value.set(0);
    field.touch();
    field.value.set(1);
    field.value.set(-1);
    field.reset();
    let expected = [
        (false, false),
        (false, true),
        (true, true),
        (false, false),
        (true, true),
        (false, false),
    ];
    assert_eq!(seen.take(), expected);
    assert_eq!((field.value.get(), field.touched.get()), (1, false));
}

#[composables::test]
fn a_rule_follows_the_signals_that_it_reads() {
    let low = positive(1);
    let high = use_field(5, move |&n| {
        if n > low.value.get() {
            Ok(())
        } else {
            Err("crossed".into())
        }
    });
    let form = use_form((low, high));
    assert!(form.validate());
    low.value.set(5);
    assert_eq!(high.error.get().as_deref(), Some("crossed"));
    assert!(!form.valid.get() && form.dirty.get());
}

#[composables::test]
fn validate_and_submit_touch_every_field_and_an_invalid_form_sends_nothing() {
    let (fields, name) = ([0, 1, 0].map(positive), use_field("", |_| Ok(())));
    let form = use_form((name, vec![fields]));
    let touched = || fields.map(|field| field.touched.get() && name.touched.get());
    assert!(!form.validate());
    assert_eq!(touched(), [true; 3]);
    form.reset();
    assert_eq!(touched(), [false; 3]);
    form.submit(async || unreachable!());
    assert_eq!((touched(), form.submitting.get()), ([true; 3], false));
    pass(100);
}

#[composables::test]
fn a_double_submit_sends_once_even_across_a_reset() {
    let (form, log) = (use_form(positive(1)), Log::new());
    let submit = |n| {
        form.submit(async move || {
            sleep(ms(10)).await;
            log.push(n);
            Ok(())
        });
    };
    batch(|| (1..=2).for_each(submit));
    pass(5);
    form.reset();
    submit(3);
    pass(5);
    assert!(!form.submitting.get());
    submit(4);
    pass(100);
    assert_eq!(log.take(), [1, 4]);
}

#[composables::test]
async fn a_failure_stays_until_the_next_submission_or_a_reset() {
    async fn fail() -> Result<(), String> {
        Err("down".into())
    }
    let form = use_form(positive(1));
    let seen = Log::of(move || (form.error.get().is_some(), form.submitting.get()));
    form.submit(fail);
    form.settled().await;
    let owned = String::from("still down");
    form.submit(|| async move { Err(owned) });
    form.settled().await;
    assert_eq!(form.error.get().as_deref(), Some("still down"));
    form.reset();
    let expected = [
        (false, true),
        (true, false),
        (false, true),
        (true, false),
        (false, false),
    ];
    assert_eq!(seen.take()[1..], expected);
}

#[composables::test]
fn a_submission_can_reset_its_form_and_ends_with_it() {
    let field = positive(1);
    let form = mount(|| use_form(field));
    field.value.set(2);
    form.submit(async move || {
        form.reset();
        sleep(ms(10)).await;
        unreachable!()
    });
    pass(5);
    assert_eq!((field.value.get(), form.submitting.get()), (1, true));
    form.unmount();
    form.submit(async || unreachable!());
    pass(100);
}
