use crate::probe::*;
use composables::{hooks::*, prelude::*};

pub fn positive(initial: i32) -> Field<i32> {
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
fn a_double_submit_sends_once() {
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

#[composables::test]
fn submit_then_reset_sends_the_validated_value() {
    let (field, sent) = (positive(0), Log::new());
    let form = use_form(field);
    let submit_and_reset = move |value| {
        field.value.set(value);
        form.submit(async move || {
            sent.push(field.value.get());
            Ok(())
        });
        form.reset();
    };
    submit_and_reset(1);
    pass(0);
    batch(|| submit_and_reset(2));
    pass(0);
    assert_eq!(sent.take(), [1, 2]);
}

#[composables::test]
fn a_send_that_awaits_a_cancelled_call_ends_the_submission() {
    let form = use_form(positive(1));
    let api = mount(|| async_callback(async |()| sleep(ms(10)).await));
    let send = async move || {
        api.call(()).await;
        Err("answered".into())
    };
    form.submit(send);
    pass(5);
    assert!(form.submitting.get());
    api.unmount();
    pass(0);
    assert_eq!((form.submitting.get(), form.error.get()), (false, None));

    // This one is cancelled in its first poll.
    form.submit(send);
    assert_eq!((form.submitting.get(), form.error.get()), (false, None));
    form.submit(async || Err("down".into()));
    pass(0);
    assert_eq!(form.error.get().as_deref(), Some("down"));
}

#[composables::test]
fn a_send_that_panics_ends_the_submission() {
    let form = use_form(positive(1));
    assert_eq!(panic_of(|| form.submit(async || panic!("early"))), "early");
    assert!(!form.submitting.get());
    form.submit(async || {
        sleep(ms(10)).await;
        panic!("late")
    });
    assert_eq!(panic_of(|| pass(10)), "late");
    assert!(!form.submitting.get());
}

#[composables::test]
fn what_a_send_makes_ends_with_it(app: &App) {
    let (form, log) = (use_form(positive(1)), Log::new());
    let before = app.inspect().counts();
    form.submit(async move || {
        on_cleanup(move || log.push(()));
        sleep(ms(10)).await;
        Ok(())
    });
    pass(100);
    assert_eq!(log.take_times(), [10]);
    let after = app.inspect().counts();
    assert_eq!((after.scopes, after.tasks), (before.scopes, before.tasks));
}

#[composables::test]
fn a_send_can_unmount_its_form_at_once() {
    let (form, log) = (mount(|| use_form(positive(1))), Log::new());
    form.submit(async move || {
        form.unmount();
        log.push(());
        Ok(())
    });
    pass(0);
    assert_eq!((log.take().len(), form.submitting.try_get()), (1, None));
}

#[test]
fn settled_needs_no_scope_and_ends_with_the_app() {
    use std::task::{Context, Waker};
    let app = App::new();
    let form = app.run(|| use_form(positive(1)));
    form.submit(std::future::pending);
    let before = app.inspect().counts();
    let mut cx = Context::from_waker(Waker::noop());

    assert!(Box::pin(form.settled()).as_mut().poll(&mut cx).is_pending());
    assert_eq!(app.inspect().counts(), before);

    let mut settled = Box::pin(form.settled());
    assert!(settled.as_mut().poll(&mut cx).is_pending());
    drop(app);
    assert!(settled.as_mut().poll(&mut cx).is_ready());
}

#[composables::test]
fn code_that_is_generic_over_fields_needs_no_bounds() {
    fn blur<T>(field: Field<T>) {
        field.reset();
        field.touch();
    }
    fn is_valid(fields: impl Fields) -> bool {
        use_form(fields).valid.get()
    }
    let field = positive(0);
    blur(field);
    assert!(field.touched.get() && !is_valid(field));
}

#[composables::test]
fn a_view_can_reset_and_submit_while_it_looks_at_an_empty_error() {
    let form = use_form(positive(1));
    form.error.with(|_| {
        form.reset();
        form.submit(async || Err("down".into()));
    });
    pass(0);
    assert_eq!(form.error.get().as_deref(), Some("down"));
}

#[composables::test]
fn validate_has_no_answer_after_unmount() {
    let form = mount(|| use_form(positive(1)));
    form.unmount();
    let message = panic_of(|| form.validate());
    assert!(
        message.contains("disposed") && message.contains(file!()),
        "{message}"
    );
}
