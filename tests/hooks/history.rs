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
