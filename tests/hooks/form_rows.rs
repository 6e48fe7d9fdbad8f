//! Forms whose fields come and go, and forms within forms.

use crate::form::positive;
use crate::form_checks::odd;
use crate::probe::*;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn added_rows_join_and_removed_ones_leave_even_inside_a_batch() {
    let (good, bad, rows) = (positive(1), positive(1), signal(Vec::new()));
    let form = use_form(rows);
    bad.value.set(0);
    batch(|| {
        assert!(form.valid.get() && !form.dirty.get());
        rows.update(|rows| rows.extend([good, bad]));
        assert!(!form.valid.get() && form.dirty.get());
        rows.update(|rows| rows.truncate(1));
        assert!(form.validate() && !form.dirty.get());
    });
    assert!(good.touched.get() && !bad.touched.get());
    form.reset();
    assert_eq!(bad.value.get(), 0);
}

#[composables::test]
fn keyed_rows_of_several_fields_are_one_form(app: &App) {
    let amounts = signal(vec![1]);
    let rows = use_keyed(amounts, |n| *n, |n| (positive(n.get()), positive(1)));
    let form = use_form(rows);
    let seen = Log::of(move || form.valid.get());
    let before = app.inspect().counts();
    amounts.set(vec![0, 1]);
    batch(|| {
        amounts.set(vec![1]);
        assert!(form.valid.get());
    });
    assert_eq!(seen.take(), [true, false, true]);
    assert_eq!(app.inspect().counts().signals, before.signals);
}

#[composables::test]
fn a_row_that_ends_before_it_is_removed_has_left() {
    let row = mount(|| positive(0));
    let form = use_form(use_list(vec![positive(1), *row]).items);
    let seen = Log::of(move || form.valid.get());
    row.unmount();
    assert_eq!(seen.take(), [false, true]);
    assert!(form.validate());
    form.mark_saved();
    form.reset();
}

#[composables::test]
fn a_form_takes_in_the_fields_of_another_until_that_ends() {
    let (name, street) = (positive(1), positive(0));
    let address = mount(|| use_form(street));
    let order = use_form((name, *address));
    assert!(!order.validate() && street.touched.get());
    street.value.set(2);
    assert!(order.valid.get() && order.dirty.get());
    order.mark_saved();
    assert!(!address.dirty.get());

    street.value.set(0);
    assert!(!order.valid.get());
    address.unmount();
    assert!(order.valid.get());
}

#[composables::test]
fn a_reset_clears_the_errors_of_inner_forms_and_not_of_outer_ones() {
    let inner = use_form(positive(1));
    let outer = use_form(signal(vec![inner]));
    let fail = |form: Form| {
        form.submit(async || Err("down".into()));
        pass(0);
    };
    let failed = || [inner, outer].map(|form| form.error.get().is_some());
    fail(outer);
    inner.reset();
    assert_eq!(failed(), [false, true]);
    fail(inner);
    outer.reset();
    assert_eq!(failed(), [false, false]);
}

#[composables::test]
fn a_form_that_is_part_of_itself_is_reported() {
    let parts = signal(Vec::new());
    let form = use_form(parts);
    parts.update(|parts| parts.push(form));
    assert!(panic_of(|| form.valid.get()).contains("reads itself"));
}

#[composables::test]
fn a_waiting_submit_takes_in_rows_that_join_and_stops_waiting_for_those_that_leave() {
    let (asked, sent) = (Log::new(), Log::new());
    let (slow, late) = (mount(|| odd(asked, None)), positive(0));
    let (checked, plain) = (signal(vec![*slow]), signal(Vec::new()));
    let form = use_form((use_form(checked), plain));
    let send = async move || {
        sent.push(());
        Ok(())
    };
    slow.value.set(3);
    form.submit(send);
    plain.update(|rows| rows.push(late));
    pass(10);
    assert!(!form.submitting.get() && late.error.get().is_some());

    late.value.set(1);
    form.submit(send);
    pass(10);
    slow.unmount();
    pass(1000);
    assert_eq!(sent.take_times(), [20]);
}
