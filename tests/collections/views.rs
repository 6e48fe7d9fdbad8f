use composables::{hooks::*, prelude::*};

use crate::probes::*;
use crate::{pairs, show};

#[composables::test]
fn a_signal_in_each_row_costs_a_change_to_it_one_call() {
    let flags: Vec<_> = (0..1000).map(|_| signal(false)).collect();
    let all = use_collection(
        |it: &(usize, Signal<bool>)| it.0,
        flags.iter().copied().enumerate(),
    );
    let on = all.filter(|it| (log(it.0), it.1.get()).1);
    let is_on = computed(move || on.contains(&900));
    assert!(!is_on.get());
    logged();
    batch(|| {
        flags[900].set(true);
        assert!(is_on.get());
        flags[3].set(true);
        assert_eq!(on.keys(), [3, 900]);
    });
    assert_eq!(logged(), "900 3");
}

#[composables::test]
fn a_signal_that_only_some_rows_read_calls_for_those() {
    let (all, is_shown) = (pairs([(1, 0), (2, 1)]), signal(false));
    let shown = all.filter(move |it| (log(it.0), it.1 == 0 || is_shown.get()).1);
    is_shown.set(true);
    all.update(&2, |it| it.1 = 0);
    is_shown.set(false);
    assert_eq!((logged(), shown.len.get()), ("1 2 2 2".into(), 2));
}

#[composables::test]
fn a_filter_may_read_a_selection_or_other_rows() {
    let (all, picked) = (pairs([(1, 2), (2, 3), (3, 9)]), use_selection());
    let chosen = all.filter(move |it| picked.contains(&it.0));
    let orphans = all.filter(move |it| !all.contains(&(it.1 as u32)));
    show(move || (chosen.keys(), orphans.keys()));
    picked.select_many([3, 1]);
    all.remove(&3);
    assert_eq!(logged(), "([], [3]) ([1, 3], [3]) ([1], [2])");
}

#[composables::test]
fn a_comparison_follows_a_signal_that_only_a_removed_row_first_made_it_read() {
    let (all, is_reversed) = (pairs([(1, 0), (2, 0)]), signal(false));
    let sorted = all.sorted_by(move |a, b| {
        a.1.cmp(&b.1).then_with(|| {
            if is_reversed.get() {
                b.0.cmp(&a.0)
            } else {
                a.0.cmp(&b.0)
            }
        })
    });
    all.insert((3, 0));
    all.remove(&2);
    is_reversed.set(true);
    assert_eq!(sorted.keys(), [3, 1]);
}

#[composables::test]
fn ties_follow_the_source_as_it_moves() {
    let all = pairs([(1, 0), (2, 1), (3, 0)]);
    let (by_key, by_pairs) = (
        all.sorted_by_key(|it| it.1),
        all.sorted_by(|a, b| a.1.cmp(&b.1)),
    );
    all.move_to(&3, 0);
    assert_eq!(
        (by_key.keys(), by_pairs.keys()),
        (vec![3, 1, 2], vec![3, 1, 2])
    );
}

#[composables::test]
fn a_sum_of_floats_does_not_drift_or_stay_nan() {
    let all = use_collection(|it: &(u8, f64)| it.0, [(0, 0.1)]);
    let total = all.sum(|it| it.1);
    for big in [1e300, f64::NAN, f64::INFINITY] {
        all.insert((1, big));
        assert_ne!(total.get(), 0.1);
        all.remove(&1);
        assert_eq!(total.get(), 0.1);
    }
}

#[composables::test]
fn a_closure_that_panics_is_tried_again_when_what_it_read_changes() {
    let (all, divisor) = (pairs([(1, 6)]), signal(2));
    let shares = all.map(move |it| it.1 / divisor.get());
    show(move || shares.get(&1));
    assert_mentions(&panic_of(|| divisor.set(0)), &["divide by zero"]);
    assert_mentions(&panic_of(|| shares.to_vec()), &["divide by zero"]);
    divisor.set(3);
    assert_eq!(logged(), "Some(3) Some(2)");
}

#[composables::test]
fn a_collection_of_fields_is_a_form() {
    let all = pairs([(1, 1)]);
    let positive = |n: &i32| {
        if *n > 0 {
            Ok(())
        } else {
            Err("too low".into())
        }
    };
    let form = use_form(all.rows(move |it| use_field(it.get().1, positive)));
    show(move || form.valid.get());
    all.insert((2, 0));
    all.remove(&2);
    assert_eq!(logged(), "true false true");
}

#[composables::test]
async fn a_store_hands_out_a_view_a_getter_and_an_async_action(app: &App) {
    #[store]
    fn use_labels() -> Labels {
        let all = pairs([]);
        expose! {
            let all: ReadCollection<u32, (u32, i32)> = all.readonly(),
            get fn value(id: u32) -> Option<i32> = move |id| all.with(&id, |it| it.1),
            fn plain(id: u32) -> bool = move |id| all.contains(&id),
            async fn save(label: (u32, i32)) = async move |label| all.insert(label),
        }
    }
    show(|| use_labels().value(1));
    use_labels().save((1, 5)).await;
    assert_eq!(
        (logged(), use_labels().all.len.get()),
        ("None Some(5)".into(), 1)
    );
    assert_eq!(app.inspect().warnings(), [""; 0]);
    show(|| use_labels().plain(1));
    assert_eq!(
        app.inspect().warnings().len(),
        usize::from(cfg!(debug_assertions))
    );
}

#[composables::test]
fn a_view_that_outlives_the_collection_goes_on_with_its_last_rows() {
    let (page, least) = (mount(|| pairs([(1, 0), (2, 5)])), signal(0));
    let view = page.filter(move |it| it.1 >= least.get());
    let rows = view.rows(|item| item.get().0);
    page.unmount();
    least.set(1);
    assert_eq!((view.to_vec(), rows.to_vec()), (vec![(2, 5)], vec![2]));
}

#[composables::test]
fn a_view_that_outlives_a_view_panics_rather_than_give_other_rows() {
    let (all, factor) = (pairs([(1, 5), (2, 5)]), signal(1));
    let (page, line) = (mount(|| all.filter(|it| it.1 > 0)), line!());
    let sorted = page.sorted_by_key(move |it| it.1 * factor.get());
    show(move || sorted.contains(&1));
    page.unmount();
    assert_eq!(sorted.keys(), [1, 2]);
    batch(|| (all.remove(&1), all.insert((9, -1)), factor.set(2)));
    assert_eq!(logged(), "true");
    let made_at = format!("views.rs:{line}");
    assert_mentions(&panic_of(|| sorted.to_vec()), &[&made_at, "disposed"]);
    assert_mentions(&panic_of(|| page.to_vec()), &[&made_at, "disposed"]);
    assert_mentions(&panic_of(|| page.len.get()), &[&made_at, "disposed"]);
}

#[composables::test]
fn a_closure_that_keeps_changing_what_it_reads_panics() {
    let (all, calls) = (pairs([]), signal(0));
    _ = all.filter(move |_| (calls.set(calls.get() + 1), true).1);
    let message = panic_of(|| all.replace_all([(1, 0), (2, 0)]));
    assert_mentions(&message, &["without settling"]);
}
