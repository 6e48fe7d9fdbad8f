//! An edit form: filled from a server, saved to it, and corrected by it.

use crate::form::positive;
use crate::probe::*;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn a_load_is_the_new_start_and_wakes_once() {
    let field = positive(0);
    field.touch();
    let seen = Log::of(move || (field.value.get(), field.dirty.get(), field.touched.get()));
    field.load(5);
    field.value.set(0);
    field.reset();
    let expected = [
        (0, false, true),
        (5, false, false),
        (0, true, false),
        (5, false, false),
    ];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn loading_the_value_that_was_typed_makes_it_clean() {
    let field = positive(1);
    let form = use_form(field);
    field.value.set(2);
    assert!(form.dirty.get());
    field.load(2);
    assert!(!form.dirty.get());
}

#[composables::test]
fn a_loaded_value_must_still_pass_the_plain_rule() {
    let field = positive(1);
    field.load(0);
    assert_eq!((field.valid.get(), field.error.get()), (false, None));
}

#[composables::test]
fn mark_saved_moves_the_reference_and_nothing_else() {
    let fields = [1, 2].map(positive);
    let form = use_form(fields);
    fields[0].value.set(7);
    form.submit(async move || {
        sleep(ms(10)).await;
        form.mark_saved();
        Ok(())
    });
    assert!(form.dirty.get());
    pass(10);
    assert!(!form.dirty.get() && fields[0].touched.get());
    fields[0].value.set(1);
    assert!(form.dirty.get());
    form.reset();
    assert_eq!(fields.map(|field| field.value.get()), [7, 2]);
}

#[composables::test]
fn a_servers_error_blocks_the_form_until_the_value_changes() {
    let (field, other, sent) = (positive(1), positive(1), Log::new());
    let form = use_form((field, other));
    let send = async move || {
        sent.push(field.value.get());
        field.set_error("taken");
        Ok(())
    };
    form.submit(send);
    pass(0);
    other.value.set(2);
    field.value.set(1);
    field.value.edit(|_| ());
    form.submit(send);
    assert_eq!(field.error.get().as_deref(), Some("taken"));
    assert!(!field.valid.get() && !form.valid.get());

    field.value.set(2);
    assert_eq!((field.error.get(), form.valid.get()), (None, true));
    form.submit(send);
    assert_eq!(sent.take(), [1, 2]);
}

#[composables::test]
fn a_servers_error_is_for_the_value_of_its_moment_even_in_a_batch() {
    let field = positive(1);
    batch(|| {
        field.value.set(2);
        field.set_error("taken");
    });
    assert_eq!(field.error.get().as_deref(), Some("taken"));
    batch(|| {
        field.value.set(3);
        field.value.set(2);
    });
    assert_eq!(field.error.get(), None);
}

#[composables::test]
fn no_effect_sees_a_servers_error_beside_another_value() {
    let field = positive(1);
    let seen = Log::of(move || (field.value.get(), field.error.get().is_some()));
    field.set_error("taken");
    field.value.set(2);
    assert_eq!(seen.take(), [(1, false), (1, true), (2, false)]);
}

#[composables::test]
fn a_servers_error_hides_the_rules_and_ends_with_a_reset_a_load_or_clear_error() {
    let field = positive(0);
    let ends: [fn(Field<i32>); 3] = [Field::reset, |it| it.load(0), Field::clear_error];
    for end in ends {
        field.touch();
        field.set_error(String::from("no"));
        assert_eq!(field.error.get().as_deref(), Some("no"));
        end(field);
        field.touch();
        assert_eq!(field.error.get().as_deref(), Some("too low"));
    }
}

#[composables::test]
fn a_servers_error_outlives_the_effect_that_set_it() {
    let (field, is_refused) = (positive(1), signal(true));
    effect(move || _ = is_refused.get().then(|| field.set_error("taken")));
    is_refused.set(false);
    assert!(!field.valid.get());
    field.value.set(2);
    assert!(field.valid.get());
}
