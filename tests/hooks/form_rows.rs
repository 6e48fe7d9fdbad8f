//! Forms whose fields come and go, and forms within forms.

use crate::form::positive;
use crate::form_checks::odd;
use crate::probe::*;
use composables::{hooks::*, prelude::*, testing};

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

/// Reads all that a form sums up, as a view does.
fn show(form: Form) {
    for flag in [form.valid, form.checking, form.dirty] {
        effect(move || _ = flag.get());
    }
}

/// Eight times the rows should cost about eight times as much, and not 64 times.
fn assert_linear(cost_of: impl Fn(usize) -> u64) {
    let [few, many] = [100, 800].map(|count| testing::app().run(|| cost_of(count)));
    assert!(many <= 16 * few, "100 rows cost {few}, and 800 rows {many}");
}

fn bytes_of(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).bytes_total
}

#[test]
fn adding_and_removing_rows_one_by_one_allocates_in_proportion() {
    assert_linear(|count| {
        let fields = Vec::from_iter((0..count).map(|_| positive(1)));
        let rows = use_collection(|field: &Field<i32>| *field, []);
        show(use_form((positive(1), use_form(rows))));
        bytes_of(|| {
            fields.iter().for_each(|&field| rows.insert(field));
            fields.iter().for_each(|field| rows.remove(field));
        })
    });
    assert_linear(|count| {
        let (fields, rows) = (
            Vec::from_iter((0..count).map(|_| positive(1))),
            signal(vec![]),
        );
        show(use_form(rows));
        bytes_of(|| {
            (fields.iter()).for_each(|&field| rows.update(|rows| rows.push(field)));
            (fields.iter()).for_each(|_| rows.update(|rows| _ = rows.pop()));
        })
    });
}

#[test]
fn checking_and_saving_all_rows_allocates_in_proportion() {
    assert_linear(|count| {
        let asked = Log::new();
        let fields = Vec::from_iter((0..count).map(|_| odd(asked, None)));
        let form = use_form(fields.clone());
        show(form);
        let bytes = bytes_of(|| {
            fields.iter().for_each(|field| field.value.set(3));
            form.submit(async move || {
                sleep(ms(10)).await;
                form.mark_saved();
                Ok(())
            });
            pass(1000);
        });
        assert!(!form.dirty.get());
        bytes
    });
}

/// A look at every row allocates nothing, so this is a size at which it would not finish.
#[composables::test]
fn editing_each_of_many_rows_does_not_look_at_the_others() {
    let fields = Vec::from_iter((0..20_000).map(|_| positive(1)));
    let rows = signal(fields.clone());
    let form = use_form(signal(vec![(positive(1), rows)]));
    let changes = Log::of(move || (form.valid.get(), form.dirty.get()));
    for field in fields.iter().rev() {
        field.value.set(0);
        field.reset();
    }
    assert_eq!(changes.take().len(), 40_001);
}

#[composables::test]
fn a_long_list_is_summed_up_rightly_as_it_grows_and_shrinks(app: &App) {
    let mut rng = fastrand::Rng::with_seed(7);
    let fields = Vec::from_iter((0..600).map(|_| positive(1)));
    let (all, list) = (use_collection(|it: &Field<i32>| *it, []), signal(vec![]));
    let forms = [
        use_form(all),
        use_form(all.filter(|_| true)),
        use_form(list),
    ];
    forms.into_iter().for_each(show);
    let before = app.inspect().counts().scopes;
    for len in [17, 16, 600, 273, 272, 1, 300, 0] {
        while all.len.get() != len {
            let step = rng.usize(1..60).min(all.len.get().abs_diff(len));
            let mut rows = list.get();
            for _ in 0..step {
                if rows.len() < len {
                    let field = *fields.iter().find(|it| !all.contains(it)).unwrap();
                    all.insert(field);
                    rows.push(field);
                } else {
                    all.remove(&rows.remove(rng.usize(..rows.len())));
                }
            }
            list.set(rows);
            for field in (0..8)
                .map(|_| fields[rng.usize(..600)])
                .chain(list.get().pop())
            {
                field.value.set(0);
                let flags = forms.map(|form| (!form.valid.get(), form.dirty.get()));
                assert_eq!(flags, [(all.contains(&field), all.contains(&field)); 3]);
                field.reset();
            }
        }
    }
    assert_eq!(app.inspect().counts().scopes, before);
}

#[composables::test]
fn the_rows_of_a_collection_leave_when_it_ends() {
    let bad = positive(0);
    let rows = mount(|| use_collection(|it: &Field<i32>| *it, [bad]));
    let form = use_form(*rows);
    let seen = Log::of(move || form.valid.get());
    rows.unmount();
    assert_eq!(seen.take(), [false, true]);
}
