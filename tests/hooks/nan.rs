//! A float that stays NaN has not changed.

use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// `nan` is written again and again to each hook that compares values, and then `number` is.
fn stays_unchanged<T: Copy + PartialEq + 'static>(nan: T, number: T) {
    let source = signal(nan);
    let history = use_history(source);
    let (debounced, throttled) = (use_debounce(source, ms(10)), use_throttle(source, ms(10)));
    let reducer = use_reducer(|_, next| next, nan);
    let lazy = use_lazy_reducer(|_, next| next, move || nan);
    let asked = Log::new();
    let options = FieldOptions::new().check(async move |_| {
        asked.push(());
        Ok(())
    });
    let field = use_field_with(nan, |_| Ok(()), options);
    field.set_error("no");
    let runs =
        [debounced, throttled, reducer.state, lazy.state].map(|it| Log::of(move || it.get()));

    for (value, changes) in [(nan, 0), (number, 1)] {
        _ = runs.map(Log::take);
        source.update(|old| *old = value);
        field.value.update(|old| *old = value);
        reducer.dispatch(value);
        lazy.dispatch(value);
        // A NaN that had counted would have started the period, and held this back.
        assert_eq!(throttled.get() == number, changes == 1);
        pass(if changes == 1 { 10 } else { 5 });
        assert_eq!(runs.map(|log| log.take().len()), [changes; 4]);
        assert_eq!(asked.take().len(), changes);
        let flags = [history.can_undo, field.dirty, field.valid];
        assert_eq!(flags.map(ReadSignal::get), [changes == 1; 3]);
    }
    field.load(nan);
    history.undo();
    assert!(!field.dirty.get() && !history.can_undo.get() && history.can_redo.get());
}

#[composables::test]
fn in_any_float_or_option_of_one() {
    stays_unchanged(f32::NAN, 1.0);
    stays_unchanged(f64::NAN, 1.0);
    stays_unchanged(Some(f32::NAN), None);
    stays_unchanged(Some(f64::NAN), Some(1.0));
}

#[composables::test]
fn a_struct_that_holds_a_nan_can_still_change() {
    let reducer = use_reducer(|_, n| (f64::NAN, n), (f64::NAN, 0));
    reducer.dispatch(1);
    assert_eq!(reducer.state.get().1, 1);

    let field = use_field((f64::NAN, 0), |_| Ok(()));
    field.value.set((f64::NAN, 1));
    assert!(field.dirty.get());
}

#[composables::test]
fn a_tuple_source_is_judged_part_by_part() {
    let (x, n) = (signal(f64::NAN), signal(0));
    let debounced = use_debounce((x, n), ms(10));
    let throttled = use_throttle((x, n), ms(10));
    let [late, paced] = [debounced, throttled].map(|it| Log::of(move || it.get().1));

    // This starts no period, so the real change shows at once.
    x.update(|_| ());
    n.set(1);
    assert_eq!(paced.take(), [0, 1]);
    // Nor does it restart the delay.
    pass(5);
    x.update(|_| ());
    pass(5);
    assert_eq!(late.take(), [0, 1]);

    [2, 1].into_iter().for_each(|value| n.set(value));
    pass(100);
    assert!(late.take().is_empty());
}
