use composables::{hooks::*, prelude::*};

#[composables::test]
fn a_batch_is_one_step_and_a_write_of_the_same_value_is_none() {
    let n = signal(0);
    let history = use_history(n);
    n.update(|_| ());
    assert!(!history.can_undo.get());
    batch(|| (1..=3).for_each(|value| n.set(value)));
    history.undo();
    assert_eq!((n.get(), history.can_undo.get()), (0, false));
    history.redo();
    assert_eq!((n.get(), history.can_redo.get()), (3, false));
}

#[composables::test]
fn a_change_can_be_undone_within_its_own_batch() {
    let n = signal(0);
    let history = use_history(n);
    batch(|| {
        n.set(1);
        assert!(history.can_undo.get());
        history.undo();
        assert_eq!((n.get(), history.can_redo.get()), (0, true));
        n.set(2);
        assert!(!history.can_redo.get());
    });
    history.undo();
    assert_eq!((n.get(), history.can_undo.get()), (0, false));
}

#[composables::test]
fn undo_gets_past_a_value_that_is_not_equal_to_itself() {
    let x = signal(1.0);
    let history = use_history(x);
    x.set(f64::NAN);
    x.set(2.0);
    history.undo();
    assert!(x.get().is_nan() && history.can_redo.get());
    history.undo();
    assert_eq!(x.get(), 1.0);
}

#[composables::test]
fn history_agrees_with_a_list_and_a_cursor() {
    let mut rng = fastrand::Rng::with_seed(1);
    for capacity in [0, 1, 3, usize::MAX] {
        let n = signal(0);
        let history = use_history_with(n, HistoryOptions::new().capacity(capacity));
        let (mut values, mut at) = (vec![0], 0_usize);
        for _ in 0..2000 {
            match rng.u8(..20) {
                0..6 => {
                    history.undo();
                    at = at.saturating_sub(1);
                }
                6..11 => {
                    history.redo();
                    at = (at + 1).min(values.len() - 1);
                }
                11 => {
                    history.clear();
                    (values, at) = (vec![values[at]], 0);
                }
                _ => {
                    let value = rng.u8(..4);
                    n.set(value);
                    if value != values[at] {
                        values.truncate(at + 1);
                        values.push(value);
                        values.drain(..(at + 1).saturating_sub(capacity));
                        at = values.len() - 1;
                    }
                }
            }
            assert_eq!(n.get(), values[at]);
            assert_eq!(history.can_undo.get(), at > 0);
            assert_eq!(history.can_redo.get(), at + 1 < values.len());
        }
    }
}

/// A history of `n`, and an effect that keeps `n` at `limit` or below, made in either order.
fn clamped(n: Signal<i32>, limit: Signal<i32>, effect_first: bool) -> History {
    let clamp = move || effect(move || n.set(n.get().min(limit.get())));
    effect_first.then(clamp);
    let history = use_history(n);
    (!effect_first).then(clamp);
    history
}

/// The values that `step` leads through, for as long as `can_step` holds.
fn walk(n: Signal<i32>, can_step: ReadSignal<bool>, step: impl Fn()) -> Vec<i32> {
    let next = || can_step.get().then(|| (step(), n.get()).1);
    std::iter::from_fn(next).take(10).collect()
}

#[composables::test]
fn undo_gets_past_a_value_that_an_effect_clamped() {
    for effect_first in [false, true] {
        let volume = signal(5);
        let history = clamped(volume, signal(10), effect_first);
        volume.set(15);
        assert_eq!(walk(volume, history.can_undo, || history.undo()), [5]);
        assert_eq!(walk(volume, history.can_redo, || history.redo()), [10]);
    }
}

#[composables::test]
fn a_change_that_an_effect_takes_back_is_no_step_and_keeps_redo() {
    for effect_first in [false, true] {
        let n = signal(10);
        let history = clamped(n, signal(10), effect_first);
        n.set(3);
        history.undo();
        n.set(15);
        assert!(!history.can_undo.get());
        assert_eq!(walk(n, history.can_redo, || history.redo()), [3]);
    }
}

#[composables::test]
fn steps_that_an_effect_no_longer_allows_are_passed_and_kept() {
    for (effect_first, in_batch) in [(false, false), (false, true), (true, false), (true, true)] {
        let (n, limit) = (signal(5), signal(99));
        let history = clamped(n, limit, effect_first);
        [15, 20, 8].into_iter().for_each(|value| n.set(value));
        limit.set(10);
        let undo = || match in_batch {
            true => batch(|| history.undo()),
            false => history.undo(),
        };
        assert_eq!(walk(n, history.can_undo, undo), [10, 10, 5]);
        limit.set(99);
        assert_eq!(walk(n, history.can_redo, || history.redo()), [15, 20, 8]);
    }
}

#[composables::test]
fn undo_from_an_action_gets_past_what_an_older_effect_corrects() {
    let (n, limit) = (signal(5), signal(99));
    let history = clamped(n, limit, true);
    [15, 20].into_iter().for_each(|value| n.set(value));
    limit.set(10);
    let undo = || batch(|| history.undo());
    assert_eq!(walk(n, history.can_undo, undo), [10, 10, 5]);
}

#[composables::test]
fn undo_gets_past_what_the_setter_of_a_writable_corrects() {
    let (inner, limit) = (signal(5), stored(99));
    let n = writable(
        move || inner.get(),
        move |n: i32| inner.set(n.min(limit.get())),
    );
    let history = use_history(n);
    [15, 10].into_iter().for_each(|value| n.set(value));
    limit.set(10);
    assert_eq!(
        walk(n, history.can_undo, || batch(|| history.undo())),
        [10, 5]
    );
    limit.set(99);
    assert_eq!(walk(n, history.can_redo, || history.redo()), [15, 10]);
}

#[composables::test]
fn a_correction_that_passes_through_several_effects_is_one_step() {
    let (n, is_over, must_clamp) = (signal(5), signal(false), signal(false));
    let history = use_history(n);
    // Each reads `n`, and so has had its turn when the one after it wakes it again.
    effect(move || n.set(if must_clamp.get() { 10 } else { n.get() }));
    effect(move || must_clamp.set(n.get() > 0 && is_over.get()));
    effect(move || is_over.set(n.get() > 10));
    n.set(15);
    assert_eq!(n.get(), 10);
    assert_eq!(walk(n, history.can_undo, || history.undo()), [5]);
}

#[composables::test]
fn an_edit_after_a_corrected_undo_goes_back_to_what_was_shown() {
    let (n, limit) = (signal(15), signal(99));
    let history = clamped(n, limit, false);
    n.set(8);
    limit.set(10);
    history.undo();
    n.set(2);
    limit.set(99);
    assert!(!history.can_redo.get());
    assert_eq!(walk(n, history.can_undo, || history.undo()), [10]);
}

#[composables::test]
fn an_action_can_replace_the_last_step_even_with_the_same_value() {
    let n = signal(0);
    let history = use_history(n);
    [1, 7].into_iter().for_each(|value| n.set(value));
    for value in [7, 7, 8] {
        batch(|| {
            history.undo();
            n.set(value);
        });
        assert!(!history.can_redo.get());
    }
    assert_eq!(walk(n, history.can_undo, || history.undo()), [1, 0]);
}

#[composables::test]
fn an_effect_can_undo_the_change_that_woke_it() {
    let n = signal(0);
    let history = use_history(n);
    watch(n, move |&n, _| _ = (n < 0).then(|| history.undo()));
    [1, -1, 2].into_iter().for_each(|value| n.set(value));
    assert_eq!(walk(n, history.can_undo, || history.undo()), [1, 0]);
}

#[composables::test]
fn a_change_may_end_the_scope_of_its_signal() {
    let page = mount(|| signal(0));
    let n = *page;
    let history = use_history(n);
    watch(n, move |_, _| page.unmount());
    n.set(1);
    assert_eq!((n.try_get(), history.can_redo.get()), (None, false));
}

#[composables::test]
fn undo_gets_past_a_struct_that_holds_a_nan() {
    let point = signal((0.0, 1));
    let history = use_history(point);
    point.set((f64::NAN, 2));
    point.set((f64::NAN, 3));
    history.undo();
    assert_eq!((point.get().1, history.can_redo.get()), (2, true));
    batch(|| history.undo());
    assert_eq!((point.get(), history.can_undo.get()), ((0.0, 1), false));
    history.redo();
    assert_eq!((point.get().1, history.can_redo.get()), (2, true));
}

#[composables::test]
fn random_batches_of_clamped_edits_agree_with_a_list_and_a_cursor() {
    let mut rng = fastrand::Rng::with_seed(12);
    for effect_first in [false, true] {
        let n = signal(0);
        let history = clamped(n, signal(3), effect_first);
        let (mut values, mut at) = (vec![0], 0_usize);
        for _ in 0..2000 {
            let is_edit = rng.bool();
            batch(|| {
                for _ in 0..rng.u8(1..4) {
                    if is_edit {
                        n.set(rng.i32(0..6));
                    } else if rng.bool() {
                        history.undo();
                        at = at.saturating_sub(1);
                    } else {
                        history.redo();
                        at = (at + 1).min(values.len() - 1);
                    }
                }
            });
            if is_edit && n.get() != values[at] {
                at += 1;
                values.splice(at.., [n.get()]);
            }
            let found = (n.get(), history.can_undo.get(), history.can_redo.get());
            assert_eq!(found, (values[at], at > 0, at + 1 < values.len()));
        }
    }
}

#[composables::test]
fn an_undo_too_many_does_not_turn_a_correction_into_a_step() {
    let (n, limit) = (signal(15), signal(99));
    let history = clamped(n, limit, false);
    n.set(8);
    limit.set(10);
    batch(|| (0..2).for_each(|_| history.undo()));
    assert_eq!((n.get(), history.can_undo.get()), (10, false));
    assert_eq!(walk(n, history.can_redo, || history.redo()), [8]);
}

#[composables::test]
fn a_correction_is_one_step_however_many_rounds_it_takes() {
    let (n, echo) = (signal(5), signal(5));
    let history = use_history(n);
    // Between them, these take one off in each round.
    effect(move || echo.set(n.get()));
    watch(echo, move |&echo, _| n.set(echo - i32::from(echo > 10)));
    n.set(60);
    assert_eq!(n.get(), 10);
    assert_eq!(walk(n, history.can_undo, || history.undo()), [5]);
}

#[composables::test]
fn undo_from_an_effect_keeps_redo_and_its_edit_drops_it() {
    for effect_first in [false, true] {
        let (n, limit, key) = (signal(15), signal(99), signal(None));
        let history = clamped(n, limit, effect_first);
        effect(move || {
            if let Some(edit) = key.get() {
                history.undo();
                Option::into_iter(edit).for_each(|value| n.set(value));
            }
        });
        n.set(8);
        limit.set(10);
        key.set(Some(None));
        assert_eq!((n.get(), history.can_undo.get()), (10, false));
        assert_eq!(walk(n, history.can_redo, || history.redo()), [8]);
        key.set(Some(Some(3)));
        assert_eq!((n.get(), history.can_redo.get()), (3, false));
    }
}

#[composables::test]
fn a_batch_that_undoes_and_sets_the_value_back_has_made_an_edit() {
    let n = signal(0);
    let history = use_history(n);
    [1, 7].into_iter().for_each(|value| n.set(value));
    batch(|| {
        history.undo();
        assert_eq!(n.get(), 1);
        n.update(|n| *n = 7);
    });
    assert!(!history.can_redo.get());
    assert_eq!(walk(n, history.can_undo, || history.undo()), [1, 0]);
}

#[composables::test]
fn a_call_in_the_batch_of_an_edit_does_not_split_it_from_its_correction() {
    for effect_first in [false, true] {
        let n = signal(5);
        let history = clamped(n, signal(10), effect_first);
        batch(|| (n.set(15), history.redo()));
        assert_eq!(walk(n, history.can_undo, || history.undo()), [5]);
        batch(|| (n.set(15), history.clear()));
        assert_eq!((n.get(), history.can_undo.get()), (10, false));
    }
}
