use composables::{hooks::ReadCollection, prelude::*};

use crate::probes::*;
use crate::{pairs, show};

fn logging(item: ReadSignal<(u32, i32)>) -> u32 {
    log(format!("+{}", item.get().0));
    on_cleanup(move || log(format!("-{}", item.get().0)));
    watch(item, |it, _| log(format!("{}={}", it.0, it.1)));
    item.get().0
}

#[composables::test]
fn rows_are_mounted_in_order_updated_moved_and_unmounted() {
    let all = pairs([(1, 5), (2, 3)]);
    let rows = all
        .filter(|it| it.1 > 0)
        .sorted_by_key(|it| it.1)
        .rows(logging);
    assert_eq!(logged(), "+2 +1");
    all.update(&2, |it| it.1 = 9);
    assert_eq!((logged(), rows.to_vec()), ("2=9".into(), vec![1, 2]));
    batch(|| (all.insert((3, 1)), all.update(&1, |it| it.1 = 0)));
    all.update(&2, |it| it.0 = 4);
    assert_eq!(
        (logged(), rows.to_vec()),
        ("-1 +3 -2 +4".into(), vec![3, 4])
    );
}

#[composables::test]
fn an_edit_wakes_no_reader_of_the_rows_and_is_fresh_in_a_batch() {
    let all = pairs([(1, 0)]);
    let rows = all.map(|it| it.1 * 2).rows(|item| item);
    show(move || rows.to_vec().len());
    let item = rows.get(&1).unwrap();
    batch(|| {
        all.insert((1, 4));
        assert_eq!(item.get(), 8);
    });
    assert_eq!(logged(), "1");
}

#[composables::test]
fn a_removed_rows_effects_do_not_see_it_gone() {
    let all = pairs([(1, 0), (2, 0)]);
    all.rows(move |item| show(move || all.get(&item.get().0).unwrap()));
    logged();
    batch(|| (all.update(&1, |it| it.1 = 1), all.remove(&1)));
    assert_eq!(logged(), "");
}

#[composables::test]
fn a_setup_or_a_cleanup_may_write_to_the_collection() {
    let all = pairs([]);
    let rows = all.rows(move |item| {
        let id = item.get().0;
        match id {
            1 => all.remove(&2),
            3 => all.remove(&3),
            4 => on_cleanup(move || all.insert((9, 0))),
            _ => {}
        }
        id
    });
    all.replace_all((1..5).map(|id| (id, 0)));
    assert_eq!(rows.to_vec(), [1, 4]);
    all.remove(&4);
    assert_eq!((rows.to_vec(), all.keys()), (vec![1, 9], vec![1, 9]));
}

#[composables::test]
fn a_row_may_follow_the_result_that_it_is_part_of() {
    let (all, own) = (
        pairs([]),
        stored(None::<(ReadCollection<u32, u32>, ReadSignal<u32>)>),
    );
    let seen = signal((0, 0, false));
    let rows = all.rows(move |item| {
        let ((rows, total), id) = (own.get().unwrap(), item.get().0);
        effect(move || seen.set((rows.len.get(), total.get(), rows.contains(&id))));
        id
    });
    let total = rows.sum(|id| *id);
    own.set(Some((rows, total)));
    all.replace_all([(1, 0), (2, 0)]);
    assert_eq!(seen.get(), (2, 3, true));
    batch(|| {
        all.replace_all([(5, 0)]);
        assert_eq!(total.get(), 5);
    });
    assert_eq!(seen.get(), (1, 5, true));
}

#[composables::test]
fn a_setup_that_panics_costs_only_its_row_until_the_item_changes() {
    let all = pairs([]);
    let rows = all.rows(|item| 6 / item.get().1);
    assert_mentions(
        &panic_of(|| all.replace_all([(1, 0), (2, 3)])),
        &["divide by zero"],
    );
    assert_eq!(rows.to_vec(), [2]);
    all.insert((1, 1));
    assert_eq!(rows.to_vec(), [6, 2]);
}

#[composables::test]
fn a_removed_rows_cleanup_can_read_its_bound_signal() {
    let all = pairs([(1, 0), (2, 0)]);
    all.rows(move |item| {
        let bound = all.signal(&item.get().0).unwrap();
        on_cleanup(move || log(format!("{:?} {:?}", bound.get(), bound.try_get())));
    });
    batch(|| (all.update(&1, |it| it.1 = 5), all.remove(&1)));
    assert_eq!(logged(), "(1, 5) None");
    all.clear();
    assert_eq!(logged(), "(2, 0) None");
}

#[composables::test]
fn rows_catch_up_after_a_read_from_inside_their_own_with() {
    let all = pairs([(1, 0), (2, 0)]);
    let rows = all.rows(logging);
    let add = || rows.with(&1, |_| (all.insert((3, 0)), rows.len.get()));
    assert_mentions(&panic_of(add), &["lent"]);
    let remove = || rows.with(&1, |_| (all.remove(&1), rows.len.get()));
    assert_mentions(&panic_of(remove), &["lent"]);
    assert_eq!(
        (logged(), rows.to_vec()),
        ("+1 +2 +3 -1".into(), vec![2, 3])
    );
}

#[composables::test]
fn rows_catch_up_after_a_read_from_inside_an_update() {
    let all = pairs([(1, 0), (2, 0)]);
    for source in [all.readonly(), all.filter(|_| true)] {
        all.replace_all([(1, 0), (2, 0)]);
        let page = mount(|| source.rows(|item| item));
        let second = page.get(&2).unwrap();
        let add = || (all.insert((3, 0)), all.update(&1, |_| _ = page.len.get()));
        assert_mentions(&panic_of(|| batch(add)), &["inside its own `update`"]);
        let edit = || (all.insert((2, 4)), all.update(&1, |_| _ = second.get()));
        assert_mentions(&panic_of(|| batch(edit)), &["inside its own `update`"]);
        assert_eq!((page.keys(), second.get()), (vec![1, 2, 3], (2, 4)));
        page.unmount();
    }
}

#[composables::test]
fn a_mirror_hears_of_rows_that_a_setup_clears() {
    let (all, len) = (pairs([(1, 0), (2, 0)]), stored(None::<ReadSignal<usize>>));
    let rows = all.rows(move |item| {
        if item.get().0 == 3 {
            all.clear();
            len.get().unwrap().get();
        }
    });
    let (view, copy) = (rows.filter(|()| true), stored(Vec::new()));
    len.set(Some(view.len));
    view.on_change(move |change| copy.update(|copy| change.apply_to(copy)));
    all.replace_all([(2, 0), (3, 0)]);
    assert_eq!(copy.get(), []);
}

#[composables::test]
fn a_setup_may_read_the_length_or_sum_whose_first_read_mounts_it() {
    let (all, asked) = (pairs([]), stored(None::<ReadSignal<usize>>));
    let rows = all.rows(move |_| _ = asked.get().unwrap().get());
    for (id, count) in [(1, rows.len), (2, rows.sum(|()| 1))] {
        asked.set(Some(count));
        batch(|| {
            all.insert((id, 0));
            assert_eq!(count.get(), id as usize);
        });
    }
}

#[composables::test]
fn cleanups_see_what_the_batch_that_ends_their_view_has_changed() {
    let (all, least) = (pairs([(1, 5), (2, 3)]), signal(0));
    let page = mount(|| {
        all.rows(|item| on_cleanup(move || log(item.get().1)));
        let big = all.filter(move |it| it.1 > least.get());
        let names = big.rows(|item| item.get().0);
        on_cleanup(move || log(format!("{:?} {:?}", big.keys(), names.to_vec())));
    });
    batch(|| {
        all.update(&1, |it| it.1 = 9);
        least.set(4);
        page.unmount();
    });
    assert_eq!(logged(), "3 9 [1] [1]");
}

#[composables::test]
fn a_removed_rows_own_views_do_not_run_as_they_end() {
    let (lists, all) = (pairs([(1, 0), (2, 4)]), pairs([(1, 5), (2, 3)]));
    let shown = lists.rows(move |list| {
        let key = list.get().0;
        let least = move || lists.get(&key).expect("the list has been removed").1;
        all.filter(move |it| it.1 > least()).rows(|item| item)
    });
    assert_eq!(shown.get(&2).unwrap().keys(), [1]);
    lists.remove(&2);
    assert_eq!(shown.keys(), [1]);
}

#[composables::test]
fn a_view_of_rows_does_not_compute_a_removed_row_again() {
    for key in 1..=3 {
        let all = pairs([(1, 30), (2, 10), (3, 20)]);
        let rows = all.rows(move |item| {
            let key = item.get().0;
            computed(move || all.get(&key).expect("the row has been removed").1)
        });
        let values = rows.map(|value| value.get());
        let kept = rows.filter(|value| value.get() > 0);
        let by_key = rows.sorted_by_key(|value| value.get());
        let by_pairs = rows.sorted_by(|a, b| a.get().cmp(&b.get()));
        let sum = rows.sum(|value| value.get());
        effect(move || _ = sum.get());

        all.remove(&key);
        let without = |keys: [u32; 3]| Vec::from_iter(keys.into_iter().filter(|it| *it != key));
        assert_eq!(values.keys(), without([1, 2, 3]));
        assert_eq!(kept.keys(), without([1, 2, 3]));
        assert_eq!(by_key.keys(), without([2, 3, 1]));
        assert_eq!(by_pairs.keys(), without([2, 3, 1]));
        let expected: i32 = all.to_vec().iter().map(|it| it.1).sum();
        assert_eq!(sum.get(), expected);
    }
}

#[composables::test]
fn a_sort_sees_a_change_to_the_only_neighbour_of_a_removed_row() {
    for (changed, rank, sorted) in [(1, 9, [3, 1]), (3, 0, [3, 1]), (3, 1, [1, 3])] {
        let all = pairs([(1, 1), (2, 2), (3, 3)]);
        let ranks = all.rows(|item| signal(item.get().1));
        let view = ranks.sorted_by(|a, b| a.get().cmp(&b.get()));
        let changed = ranks.get(&changed).unwrap();
        batch(|| {
            all.remove(&2);
            changed.set(rank);
        });
        assert_eq!(view.keys(), sorted);
    }
}

#[composables::test]
fn a_row_may_be_edited_while_its_item_is_lent() {
    let all = pairs([(1, 0)]);
    let item = all.rows(|item| item).get(&1).unwrap();
    for count in 1..3 {
        item.with(|it| all.update(&it.0, |it| it.1 += 1));
        assert_eq!(item.get(), (1, count));
    }
}

#[composables::test]
fn a_row_never_sees_the_edit_that_takes_it_out_of_a_filter() {
    let all = pairs([(1, 2)]);
    let rows = all.filter(|it| it.1 != 0).rows(|item| {
        on_cleanup(move || log(item.get().1));
        computed(move || 6 / item.get().1)
    });
    let share = rows.get(&1).unwrap();
    batch(|| {
        all.insert((1, 0));
        assert_eq!(share.get(), 3);
    });
    assert_eq!(logged(), "2");
}

#[composables::test]
fn an_item_follows_a_signal_that_its_map_reads_only_after_an_edit() {
    let (all, bonus) = (pairs([(1, 0)]), signal(10));
    let mapped = all.map(move |it| if it.1 > 0 { it.1 + bonus.get() } else { 0 });
    let item = mapped.rows(|item| item).get(&1).unwrap();
    all.insert((1, 1));
    batch(|| {
        bonus.set(20);
        assert_eq!(item.get(), 21);
    });
}

#[composables::test]
fn rows_that_outlive_their_view_keep_their_items() {
    let all = pairs([(1, 0)]);
    let page = mount(|| all.filter(|_| true));
    let item = page.rows(|item| item).get(&1).unwrap();
    page.unmount();
    all.insert((1, 5));
    assert_eq!(item.get(), (1, 0));
}

#[composables::test]
fn a_cleanup_sees_its_own_edit_though_the_collection_ends_with_its_rows(app: &App) {
    let before = app.inspect().counts();
    let page = mount(|| {
        let all = pairs([(1, 5), (2, 3)]);
        all.rows(move |item| {
            on_cleanup(move || {
                all.update(&item.get().0, |it| it.1 += 1);
                if item.get().0 == 1 {
                    log(item.get().1);
                } else {
                    // Nothing reads this one.
                    all.update(&2, |it| it.1 += 1);
                }
            });
        });
    });
    page.unmount();
    assert_eq!((logged(), app.inspect().counts()), ("6".into(), before));
}
