//! No loop between a form and the UI around it goes faster than the backoff.

use crate::form::positive;
use crate::probe::*;
use composables::{hooks::*, prelude::*};

const BACKOFF: [u64; 7] = [0, 1000, 3000, 7000, 15_000, 31_000, 61_000];

/// Submits a `send` that fails at once.
fn fail(form: Form, sent: Log<i32>, tag: i32) {
    form.submit(async move || {
        sent.push(tag);
        Err("down".into())
    });
}

/// A field whose rule answers after 10 ms that `n` must be odd.
fn odd(asked: Log<i32>) -> Field<i32> {
    let options = FieldOptions::new().check(async move |n: i32| {
        asked.push(n);
        sleep(ms(10)).await;
        (n % 2 == 1).then_some(()).ok_or("even".into())
    });
    use_field_with(0, |_| Ok(()), options)
}

/// The attempts of a minute, which must still go on at its end.
#[track_caller]
fn assert_paced(log: Log<i32>, most: usize) {
    let times = log.take_times();
    assert!(times.len() <= most, "{} attempts", times.len());
    assert!(
        times.last().is_some_and(|&last| last >= 30_000),
        "{times:?}"
    );
}

#[composables::test]
fn an_effect_that_submits_again_on_each_error_waits_for_the_backoff() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    effect(move || _ = form.error.get().map(|_| fail(form, sent, 0)));
    fail(form, sent, 0);
    pass(61_000);
    assert_eq!(sent.take_times(), BACKOFF);
}

#[composables::test]
fn a_reset_in_the_loop_does_not_get_round_the_backoff() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    whenever(
        move || form.error.get().is_some(),
        move || {
            form.reset();
            fail(form, sent, 0);
        },
    );
    fail(form, sent, 0);
    pass(61_000);
    assert_eq!(sent.take_times(), BACKOFF);
}

#[composables::test]
fn a_person_submits_at_once_in_place_of_the_loop() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    effect(move || _ = form.error.get().map(|_| fail(form, sent, 0)));
    fail(form, sent, 0);
    pass(8000);
    _ = sent.take();
    form.submit(async move || {
        sent.push(1);
        Ok(())
    });
    pass(60_000);
    assert_eq!(sent.take_timed(), [(8000, 1)]);
    assert!(!form.submitting.get());
}

#[composables::test]
fn a_person_who_tries_again_and_again_never_waits() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    for _ in 0..50 {
        fail(form, sent, 0);
        assert_eq!(sent.take().len(), 1);
        pass(200);
    }
}

#[composables::test]
fn a_submit_that_waits_is_called_off_by_a_reset_or_an_invalid_value() {
    let ways: [fn(Form, Field<i32>); 3] = [
        |form, _| form.reset(),
        |_, field| field.load(2),
        |_, field| field.value.set(0),
    ];
    for call_off in ways {
        let (field, sent) = (positive(1), Log::new());
        let form = use_form(field);
        effect(move || _ = form.error.get().map(|_| fail(form, sent, 0)));
        fail(form, sent, 0);
        pass(500);
        assert!(form.submitting.get());
        call_off(form, field);
        pass(60_000);
        assert_eq!((sent.take().len(), form.submitting.get()), (1, false));
    }
}

#[composables::test]
fn a_frame_loop_that_submits_on_each_error_is_held_back() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    fail(form, sent, 0);
    for _ in 0..60_000 / 16 {
        pass(16);
        if form.error.get().is_some() {
            fail(form, sent, 0);
        }
    }
    assert_paced(sent, 30);
}

#[composables::test]
fn an_effect_that_submits_whenever_it_can_sends_once_a_second() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    let send = async move || {
        sent.push(0);
        sleep(ms(10)).await;
        Ok(())
    };
    effect(move || _ = (!form.submitting.get()).then(|| form.submit(send)));
    pass(60_000);
    assert_paced(sent, 65);
}

#[composables::test]
fn an_effect_that_clears_each_refusal_waits_for_the_backoff() {
    for submits in [false, true] {
        let asked = Log::new();
        let field = odd(asked);
        let form = use_form(field);
        field.touch();
        let clearing = whenever(
            move || field.error.get().is_some(),
            move || {
                field.clear_error();
                submits.then(|| form.submit(async || unreachable!()));
            },
        );
        field.value.set(2);
        pass(60_000);
        assert_paced(asked, 6);

        form.reset();
        field.value.set(3);
        pass(10);
        assert!(field.valid.get());
        clearing.stop();
    }
}

#[composables::test]
fn an_effect_that_changes_the_value_on_each_verdict_is_held_back() {
    for step in [1, 2] {
        let asked = Log::new();
        let field = odd(asked);
        let changing = watch(field.checking, move |&is_checking, _| {
            (!is_checking).then(|| field.value.update(|n| *n += step));
        });
        field.value.set(2);
        pass(60_000);
        assert_paced(asked, 66);
        changing.stop();
    }
}

#[composables::test]
fn a_rule_that_always_rewrites_its_value_is_held_back() {
    let (this, asked) = (stored(None::<Field<i32>>), Log::new());
    let options = FieldOptions::new().check(async move |n: i32| {
        asked.push(n);
        this.get().unwrap().value.set(n + 1);
        Ok(())
    });
    let field = use_field_with(0, |_| Ok(()), options);
    this.set(Some(field));
    field.value.set(1);
    pass(60_000);
    assert_paced(asked, 65);
}

#[composables::test]
fn a_key_that_is_held_down_has_each_value_checked_at_once() {
    let asked = Log::new();
    let field = odd(asked);
    for n in 1..=100 {
        field.value.set(2 * n);
        pass(30);
        assert_eq!((asked.take(), field.checking.get()), (vec![2 * n], false));
    }
}

#[composables::test]
fn the_networks_return_ends_the_wait_of_a_submit() {
    let (form, sent) = (use_form(positive(1)), Log::new());
    effect(move || _ = form.error.get().map(|_| fail(form, sent, 0)));
    fail(form, sent, 0);
    pass(32_000);
    _ = sent.take();
    let flicker = || [false, true].map(|it| HostWindow::current().set_online(it));
    flicker();
    pass(0);
    assert_eq!(sent.take_times(), [32_000]);

    for _ in 0..600 {
        flicker();
        pass(100);
    }
    assert_paced(sent, 35);
}
