//! What a change costs and leaves behind, in calls, nodes and bytes.

use allocation_counter::measure;
use composables::{hooks::use_selection, prelude::*};

use crate::{Pairs, pairs};

fn filled(count: u32) -> Pairs {
    pairs((0..count).map(|id| (id, (id * 7919 % 1000) as i32)))
}

#[composables::test]
fn a_row_that_nobody_reads_by_key_has_no_node(app: &App) {
    let (all, least) = (filled(1), signal(0));
    let view = all
        .filter(move |it| it.1 >= least.get())
        .sorted_by_key(|it| it.1);
    let total = view.sum(|it| it.1);
    effect(move || _ = (view.to_vec(), total.get()));
    let with_one = app.inspect().counts();
    all.replace_all((0..5_000).map(|id| (id, 1)));
    (0..100).for_each(|id| _ = (all.get(&id), view.get(&id), view.slice(..9)));
    let mut now = app.inspect().counts();
    assert!(now.dependencies < 30);
    now.dependencies = with_one.dependencies;
    assert_eq!(now, with_one);
}

#[composables::test]
fn one_change_in_20_000_rows_takes_a_few_dozen_comparisons() {
    let (all, calls) = (filled(20_000), stored(0));
    let sorted = all.sorted_by(move |a, b| (calls.update(|n| *n += 1), a.1.cmp(&b.1)).1);
    calls.set(0);
    all.update(&7, |it| it.1 = -1);
    assert_eq!(sorted.slice(..1), [(7, -1)]);
    assert!(calls.get() < 30, "{}", calls.get());
}

#[composables::test]
fn removed_rows_and_keys_that_never_existed_leave_no_memory(app: &App) {
    let (all, asked) = (filled(0), signal(0));
    let flag = all.rows(|_| signal(true));
    let view = flag
        .filter(|flag| flag.get())
        .map(|_| vec![0_u8; 9])
        .sorted_by(Ord::cmp);
    let total = view.sum(Vec::len);
    view.on_change(drop);
    effect(move || {
        _ = (
            total.get(),
            all.get(&asked.get()),
            view.contains(&asked.get()),
        )
    });
    let churn = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            all.replace_all((0..50).map(|id| (round * 40 + id, 0)));
            _ = all.signal(&(round * 40));
            asked.set(1_000_000 + round);
        }
        all.clear();
    };
    churn(0..20);
    let before = app.inspect().counts();
    let kept = measure(|| churn(20..500)).bytes_current;
    assert_eq!(app.inspect().counts(), before);
    // Hash tables may end a size apart, by the luck of their keys.
    assert!(kept < 2_000, "{kept} bytes");
}

#[composables::test]
fn clearing_frees_the_room_of_every_view() {
    let all = filled(0);
    let total = all.filter(|_| true).sorted_by_key(|it| it.1).sum(|it| it.1);
    effect(move || _ = total.get());
    let kept = measure(|| (all.replace_all((0..20_000).map(|id| (id, 1))), all.clear()).1);
    assert!(kept.bytes_current < 2_000, "{} bytes", kept.bytes_current);
}

#[composables::test]
fn a_view_leaves_nothing_in_its_source(app: &App) {
    let all = filled(100);
    let visit = || {
        let page = mount(|| {
            let view = all.filter(|it| it.1 > 9);
            view.rows(move |it| effect(move || _ = all.get(&it.get().0)));
            view.on_change(drop);
        });
        all.update(&1, |it| it.1 += 1);
        page.unmount();
    };
    let before = app.inspect().counts();
    (0..3).for_each(|_| visit());
    let kept = measure(|| (0..100).for_each(|_| visit())).bytes_current;
    assert_eq!(app.inspect().counts(), before);
    assert!(kept < 2_000, "{kept} bytes");
}

#[composables::test]
fn selecting_one_key_costs_no_more_after_selecting_all() {
    let picked = use_selection::<u32>();
    picked.select_many(0..20_000);
    picked.select_only(19_999);
    picked.select_only(1);
    let bytes = measure(|| picked.select_only(2)).bytes_total;
    assert!(bytes < 2_000, "{bytes} bytes");
}

#[composables::test]
fn a_mounted_row_has_a_scope_and_a_signal_until_it_is_edited(app: &App) {
    let (all, least) = (filled(1), signal(0));
    let shown = all.filter(move |it| it.1 >= least.get());
    shown.sorted_by_key(|it| it.1).rows(|_| ());
    let before = app.inspect().counts();
    all.replace_all((0..101).map(|id| (id, 0)));
    let added = || {
        let now = app.inspect().counts();
        let others = now.effects + now.computeds - before.effects - before.computeds;
        (now.signals - before.signals, others)
    };
    assert_eq!(added(), (100, 0));
    (0..3).for_each(|_| all.update(&7, |it| it.1 += 1));
    assert_eq!(added(), (101, 1));
}
