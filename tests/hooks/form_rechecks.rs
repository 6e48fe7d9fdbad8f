//! An async rule is asked again when its verdict may no longer hold.

use crate::form_checks::odd;
use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn checked(rule: impl AsyncFn(i32) -> Result<(), String> + 'static) -> Field<i32> {
    use_field_with(0, |_| Ok(()), FieldOptions::new().check(rule))
}

fn at_most(n: i32, limit: i32) -> Result<(), String> {
    (n <= limit).then_some(()).ok_or(format!("over {limit}"))
}

/// Reads `limit`, and answers after 100 ms.
fn limited(limit: Signal<i32>, asked: Log<i32>, debounce: u64) -> Field<i32> {
    let rule = async move |n| {
        let limit = limit.get();
        asked.push(limit);
        sleep(ms(100)).await;
        at_most(n, limit)
    };
    let debounce = (debounce > 0).then_some(ms(debounce));
    let options = FieldOptions::new().check(rule).debounce(debounce);
    use_field_with(0, |_| Ok(()), options)
}

#[composables::test]
fn a_change_to_what_the_rule_read_stops_a_submit_even_in_its_batch() {
    let limit = signal(9);
    let field = limited(limit, Log::new(), 0);
    let form = use_form(field);
    field.value.set(5);
    pass(1000);
    assert!(form.valid.get());
    batch(|| {
        limit.set(3);
        assert!(form.checking.get());
        form.submit(async || unreachable!());
    });
    pass(1000);
    assert_eq!(field.error.get().as_deref(), Some("over 3"));
    limit.set(5);
    pass(100);
    assert!(form.valid.get());
}

#[composables::test]
fn such_a_change_drops_the_question_under_way_and_is_debounced() {
    let (limit, asked) = (signal(9), Log::new());
    let field = limited(limit, asked, 30);
    let valid = Log::of(move || field.valid.get());
    field.value.set(5);
    pass(100);
    for n in [8, 7, 3] {
        limit.set(n);
        pass(20);
    }
    pass(1000);
    assert_eq!(asked.take_timed(), [(30, 9), (170, 3)]);
    assert_eq!(valid.take(), [true, false]);
}

#[composables::test]
fn the_rule_follows_what_it_last_read_even_after_a_wait_but_not_a_peek() {
    let (is_strict, limit, token, asked) = (signal(true), signal(9), signal(0), Log::new());
    let field = checked(async move |n| {
        asked.push(token.peek());
        sleep(ms(100)).await;
        at_most(n, if is_strict.get() { limit.get() } else { 99 })
    });
    let asks = |write: &dyn Fn()| {
        write();
        pass(1000);
        asked.take().len()
    };
    assert_eq!(asks(&|| field.value.set(5)), 1);
    assert_eq!(asks(&|| token.set(1)), 0);
    assert_eq!((asks(&|| limit.set(3)), field.valid.get()), (1, false));
    assert_eq!(
        (asks(&|| is_strict.set(false)), field.valid.get()),
        (1, true)
    );
    assert_eq!(asks(&|| limit.set(2)), 0);
    assert_eq!(asks(&|| (field.reset(), is_strict.set(true)).1), 0);
}

#[composables::test]
fn a_change_that_an_effect_makes_on_the_verdict_is_followed() {
    let limit = signal(9);
    let field = limited(limit, Log::new(), 0);
    field.value.set(5);
    watch(field.valid, move |_, _| limit.set(3));
    pass(10_000);
    assert!(!field.valid.get() && !field.checking.get());
}

#[composables::test]
fn a_rules_own_doings_do_not_ask_it_again() {
    let (calls, this) = (signal(0), stored(None::<Field<i32>>));
    let field = checked(async move |_| {
        calls.set(calls.get() + 1);
        let own = signal(());
        _ = (own.try_get(), this.get().map(|it| it.checking.get()));
        sleep(ms(100)).await;
        calls.set(calls.get() + 1);
        Ok(())
    });
    this.set(Some(field));
    field.value.set(1);
    pass(10_000);
    assert_eq!((calls.get(), field.valid.get()), (2, true));
}

#[composables::test]
fn rules_that_keep_a_shared_count_all_give_their_verdicts() {
    let calls = signal(0);
    let fields = [(); 3].map(|()| {
        checked(async move |_| {
            calls.set(calls.get() + 1);
            sleep(ms(100)).await;
            Ok(())
        })
    });
    fields.iter().for_each(|field| field.value.set(1));
    pass(10_000);
    assert!(use_form(fields).valid.get());
    assert!(calls.get() <= 12, "{} calls", calls.get());
}

#[composables::test]
fn an_unchanged_value_can_be_submitted_once_its_servers_error_is_cleared() {
    let (is_up, sent) = (stored(false), Log::new());
    let field = checked(async move |_| {
        sleep(ms(100)).await;
        is_up.get().then_some(()).ok_or("try again later".into())
    });
    let form = use_form(field);
    let submit = || {
        form.submit(async move || {
            sent.push(field.value.get());
            Ok(())
        });
    };
    field.value.set(1);
    submit();
    pass(1000);
    assert_eq!(field.error.get().as_deref(), Some("try again later"));

    is_up.set(true);
    batch(|| {
        field.clear_error();
        assert_eq!((field.error.get(), field.checking.get()), (None, true));
        submit();
    });
    pass(1000);
    assert_eq!(
        (sent.take_timed(), field.error.get()),
        (vec![(1100, 1)], None)
    );
}

#[composables::test]
fn clear_error_does_not_ask_about_a_value_that_has_passed_or_is_being_checked() {
    let asked = Log::new();
    let field = odd(asked, None);
    field.value.set(3);
    for _ in 0..10 {
        pass(30);
        field.clear_error();
    }
    assert_eq!((asked.take(), field.valid.get()), (vec![3], true));
}

#[composables::test]
fn rows_that_read_one_field_settle_when_another_row_is_removed_mid_check() {
    let (limit, asked, ids) = (signal(9), Log::new(), signal(vec![1, 2, 3]));
    let rows = use_keyed(ids, |id| *id, move |_| limited(limit, asked, 0));
    let form = use_form(rows);
    rows.get().iter().for_each(|row| row.value.set(5));
    pass(50);
    ids.set(vec![2, 3]);
    limit.set(8);
    pass(100);
    assert!(form.valid.get() && !form.checking.get());
    assert_eq!(asked.take(), [9, 9, 9, 8, 8]);
}

#[composables::test]
fn a_rule_that_reads_what_never_stops_changing_lets_a_submit_through() {
    for debounce in [0, 300] {
        let (limit, sent) = (signal(9), Log::new());
        let field = limited(limit, Log::new(), debounce);
        let ticking = use_interval(ms(60), move || limit.update(|n| *n += 1));
        field.value.set(5);
        use_form(field).submit(async move || {
            sent.push(());
            Ok(())
        });
        pass(1000);
        assert_eq!(sent.take().len(), 1);
        ticking.pause();
    }
}

#[composables::test]
fn the_last_of_many_changes_is_not_lost() {
    for changes in 1..20 {
        let limit = signal(9);
        let field = limited(limit, Log::new(), 0);
        field.value.set(5);
        spawn(async move {
            for n in (0..changes).rev() {
                sleep(ms(30)).await;
                limit.set(if n == 0 { 3 } else { 9 + n });
            }
        });
        pass(5000);
        assert!(!field.valid.get() && !field.checking.get(), "{changes}");
    }
}

#[composables::test]
fn no_submit_passes_on_a_verdict_that_a_person_has_outdated() {
    let limit = signal(9);
    let field = limited(limit, Log::new(), 0);
    field.value.set(5);
    use_form(field).submit(async || unreachable!());
    for n in (4..30).rev() {
        pass(30);
        limit.set(n);
    }
    pass(5000);
    assert_eq!(field.error.get().as_deref(), Some("over 4"));
}
