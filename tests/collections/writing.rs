use composables::{hooks::*, prelude::*};

use crate::probes::*;
use crate::{pairs, show};

#[composables::test]
fn among_duplicates_the_last_wins_in_the_place_of_the_first() {
    let all = pairs([(1, 0), (2, 0), (1, 5)]);
    assert_eq!(all.to_vec(), [(1, 5), (2, 0)]);
    show(move || all.get(&1));
    all.replace_all([(3, 1), (1, 9), (3, 2), (1, 5)]);
    assert_eq!(
        (all.to_vec(), logged()),
        (vec![(3, 2), (1, 5)], "Some((1, 5))".into())
    );
}

#[composables::test]
fn an_unknown_key_does_nothing_and_an_index_past_the_end_is_the_end() {
    let all = pairs([(1, 0), (2, 0)]);
    show(move || all.to_vec().len());
    all.update(&9, |_| unreachable!());
    all.remove(&9);
    all.move_to(&9, 0);
    all.move_to(&2, 99);
    all.retain(|_| true);
    assert_eq!((logged(), all.signal(&9).is_none()), ("2".into(), true));
    all.insert_at(99, (3, 0));
    all.insert_at(1, (1, 7));
    assert_eq!(all.to_vec(), [(2, 0), (1, 7), (3, 0)]);
}

#[composables::test]
fn a_write_that_changes_the_key_keeps_the_place_and_the_signal() {
    let all = pairs([(1, 0), (2, 0), (3, 0)]);
    let row = all.signal(&2).unwrap();
    show(move || (all.contains(&2), all.contains(&7)));
    row.set((7, 1));
    all.update(&7, |it| it.0 = 1);
    assert_eq!(logged(), "(true, false) (false, true) (false, false)");
    assert_eq!((all.to_vec(), row.get()), (vec![(1, 1), (3, 0)], (1, 1)));
}

#[test]
fn a_rows_signal_needs_no_scope_is_made_once_and_ends_with_the_row() {
    let app = App::new();
    let all = app.run(|| pairs([(1, 0)]));
    let before = app.inspect().counts();
    let row = all.signal(&1).unwrap();
    app.run(|| watch(row, |row, _| log(row.1)));
    let with_one = app.inspect().counts();
    for _frame in 0..3 {
        all.signal(&1).unwrap().edit(|it| it.1 = 4);
    }
    row.set((1, 4));
    assert_eq!((logged(), app.inspect().counts()), ("4".into(), with_one));

    batch(|| {
        all.update(&1, |it| it.1 = 5);
        all.remove(&1);
        all.insert((1, 6));
        row.set((1, 7));
    });
    assert_eq!(
        (logged(), row.try_get(), all.get(&1)),
        ("5".into(), None, Some((1, 6)))
    );
    assert_eq!(app.inspect().counts().computeds, before.computeds);
}

#[composables::test]
fn a_panic_in_a_write_leaves_the_collection_whole() {
    let all = pairs([(1, 0), (2, 0)]);
    let total = all.sum(|it| it.1);
    panic_of(|| {
        all.update(&1, |it| {
            *it = (5, 3);
            panic!("half way")
        })
    });
    panic_of(|| all.retain(|it| it.0 == 2 && panic!("half way")));
    assert_eq!((all.keys(), total.get()), (vec![5, 2], 3));

    let picky = use_collection(|n: &u8| (assert_ne!(*n, 0), *n).1, [1, 2]);
    panic_of(|| picky.replace_all([3, 0]));
    assert_eq!(picky.to_vec(), [1, 2]);
}

#[composables::test]
fn writing_while_an_item_is_lent_panics_with_advice_and_changes_nothing() {
    let all = pairs([(1, 0)]);
    assert_mentions(
        &panic_of(|| all.with(&1, |_| all.clear())),
        &["lent", "`for_each`"],
    );
    let read_inside = || all.update(&1, |_| _ = all.get(&1));
    assert_mentions(&panic_of(read_inside), &["inside its own `update`"]);
    all.update(&1, |it| it.1 = (all.len.get() + all.keys().len()) as i32);
    assert_eq!(all.to_vec(), [(1, 2)]);
}

#[composables::test]
fn items_need_no_clone_or_eq_and_their_drop_may_use_the_collection() {
    struct Loud(u8, Stored<Option<Collection<u8, Loud>>>);
    impl Drop for Loud {
        fn drop(&mut self) {
            if let Some(Some(all)) = self.1.try_get() {
                log(format!("{}:{:?}", self.0, all.with(&self.0, |it| it.0)));
            }
        }
    }
    let own = stored(None);
    let all = use_collection(|it: &Loud| it.0, [Loud(1, own), Loud(2, own)]);
    own.set(Some(all));
    let sorted = all.filter(|_| true).sorted_by(|a, b| b.0.cmp(&a.0));
    assert_eq!(sorted.keys(), [2, 1]);
    all.insert(Loud(1, own));
    all.clear();
    assert_eq!(logged(), "1:Some(1) 1:None 2:None");
}

#[composables::test]
fn after_its_end_writes_do_nothing_and_reads_panic_but_a_last_write_is_seen() {
    let page = mount(|| {
        let all = pairs([(1, 0)]);
        (all, all.filter(|it| it.1 > 0))
    });
    let (all, positive) = *page;
    show(move || (all.get(&1), positive.to_vec()));
    batch(|| (all.insert((1, 5)), page.unmount()));
    assert_eq!(logged(), "(Some((1, 0)), []) (Some((1, 5)), [(1, 5)])");
    all.insert((2, 0));
    assert!(all.signal(&1).is_none() && all == page.0 && positive != all.readonly());
    assert_mentions(
        &panic_of(|| all.to_vec()),
        &["use_collection", "writing.rs", "disposed"],
    );
}

#[composables::test]
fn an_undo_does_nothing_once_its_row_is_removed() {
    let all = pairs([(1, 0)]);
    let history = use_history(all.signal(&1).unwrap());
    all.insert((1, 5));
    all.remove(&1);
    history.undo();
    assert_eq!(all.to_vec(), []);
}

#[composables::test]
fn an_item_that_stays_nan_has_not_changed() {
    let all = use_collection(|n: &f64| n.to_bits(), [f64::NAN]);
    show(move || all.to_vec());
    all.replace_all([f64::NAN]);
    all.signal(&f64::NAN.to_bits()).unwrap().set(f64::NAN);
    assert_eq!(logged(), "[NaN]");
}

#[composables::test]
fn an_effect_follows_what_the_predicate_of_retain_reads() {
    let least = signal(0);
    let (plain, all) = (signal(vec![1, 5]), use_collection(|n: &u32| *n, [1, 5]));
    effect(move || plain.update(|list| list.retain(|n| *n > least.get())));
    effect(move || all.retain(|n| *n > least.get()));

    least.set(3);
    assert_eq!((plain.get(), all.to_vec()), (vec![5], vec![5]));
}

#[composables::test]
fn retain_follows_neither_the_rows_nor_what_a_removed_item_reads_as_it_drops() {
    struct Reading(u32, Signal<u32>);
    impl Drop for Reading {
        fn drop(&mut self) {
            self.1.try_get();
        }
    }
    let other = signal(0);
    let all = use_collection(|it: &Reading| it.0, [Reading(1, other)]);
    show(move || all.retain(|it| it.0 > 1));
    other.set(1);
    all.insert(Reading(0, other));
    assert_eq!((logged(), all.keys()), ("()".into(), vec![0]));
}
