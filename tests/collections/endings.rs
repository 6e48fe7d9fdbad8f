//! What readers and cleanups see of a view or a row whose scope ends.

use composables::{hooks::*, prelude::*};

use crate::probes::*;
use crate::{pairs, show};

#[composables::test]
fn a_last_reader_outside_sees_a_view_as_it_sees_a_computed() {
    let (all, least) = (use_collection(|n: &u32| *n, [1, 5]), signal(0));
    let page = mount(|| {
        let plain =
            computed(move || Vec::from_iter(all.keys().into_iter().filter(|n| *n > least.get())));
        (plain, all.filter(move |n| *n > least.get()))
    });
    let ((plain, view), seen) = (*page, stored((vec![], vec![])));
    effect(move || seen.set((plain.get(), view.to_vec())));

    batch(|| {
        least.set(3);
        page.unmount();
    });
    assert_eq!(seen.get(), (vec![5], vec![5]));
}

#[composables::test]
fn a_last_reader_outside_sees_a_rows_item_as_it_sees_a_computed() {
    let all = use_collection(|it: &(u32, i32)| it.0, [(1, 0)]);
    let page = mount(|| {
        (
            computed(move || all.get(&1).unwrap()),
            all.rows(|item| item),
        )
    });
    let (plain, item, seen) = (page.0, page.1.get(&1).unwrap(), stored((0, 0)));
    effect(move || seen.set((plain.get().1, item.get().1)));

    batch(|| {
        all.update(&1, |it| it.1 = 9);
        page.unmount();
    });
    assert_eq!(seen.get(), (9, 9));
}

#[composables::test]
fn a_last_reader_outside_sees_each_kind_of_view_by_key_and_in_sum() {
    let (all, factor) = (pairs((0..40).map(|id| (id, id as i32))), signal(1));
    let own: Vec<_> = (0..40).map(|_| signal(0)).collect();
    let last = own[39];
    let page = mount(|| {
        let scaled = all.map(move |it| it.1 * factor.get() + own[it.0 as usize].get());
        let sorted = scaled.sorted_by(move |a, b| (a * last.get()).cmp(&(b * last.get())));
        (scaled, sorted, scaled.sum(|it| *it))
    });
    let (scaled, sorted, sum) = *page;
    show(move || scaled.get(&39));
    show(move || sorted.slice(..1));
    show(move || sum.get());
    logged();
    batch(|| (factor.set(2), last.set(-1), page.unmount()));
    assert_eq!(logged(), "Some(77) [77] 1559");
}

#[composables::test]
fn a_last_reader_outside_sees_the_item_of_a_mapped_row() {
    let (all, factor) = (pairs([(1, 3)]), signal(1));
    let page = mount(|| all.map(move |it| it.1 * factor.get()).rows(|item| item));
    let item = page.get(&1).unwrap();
    show(move || item.get());
    batch(|| (factor.set(2), page.unmount()));
    assert_eq!(logged(), "3 6");
}

#[composables::test]
fn a_cleanup_sees_its_own_edits_of_a_row_whose_view_is_ending(app: &App) {
    let all = pairs([(1, 0)]);
    let before = app.inspect().counts();
    let edit_twice = move |item: ReadSignal<(u32, i32)>| {
        on_cleanup(move || {
            for _ in 0..2 {
                item.with(|it| all.update(&it.0, |it| it.1 += 1));
                log(item.get().1);
            }
            all.update(&1, |it| it.1 += 1);
        });
    };
    mount(|| all.filter(|_| true).rows(edit_twice)).unmount();
    assert_eq!((logged(), app.inspect().counts()), ("1 2".into(), before));
}
