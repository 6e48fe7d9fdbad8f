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
