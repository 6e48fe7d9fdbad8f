//! Rows inside rows, whose effects read a total over them all.

use composables::{hooks::*, prelude::*};

/// An id, and the prices of its lines.
type Order = (u32, Vec<i64>);
/// The total of all orders, once there is one.
type Grand = Signal<Option<ReadSignal<i64>>>;

fn two_orders() -> Collection<u32, Order> {
    use_collection(|it: &Order| it.0, [(1, vec![10]), (2, vec![20])])
}

/// Mounts a row for each line of an order, and adds them up. Each line shows the grand total, as it
/// would for "10 of 30".
fn subtotal(order: ReadSignal<Order>, grand: Grand) -> ReadSignal<i64> {
    let line = move |price| {
        effect(move || _ = grand.get().map(ReadSignal::get));
        price
    };
    let lines = use_keyed(computed(move || order.get().1), |price| *price, line);
    computed(move || lines.get().iter().map(|price| price.get()).sum())
}

#[composables::test]
fn a_total_over_nested_rows_follows_a_new_inner_row() {
    let (orders, grand) = (two_orders(), signal(None));
    let subtotals = orders
        .rows(move |order| subtotal(order, grand))
        .map(|it| it.get());
    let total = computed(move || {
        subtotals
            .keys()
            .iter()
            .filter_map(|id| subtotals.get(id))
            .sum()
    });
    assert_eq!(total.get(), 30);
    grand.update(|it| *it = Some(total));

    orders.update(&2, |order| order.1.push(1));
    assert_eq!((subtotals.to_vec(), total.get()), (vec![10, 21], 31));
}

/// The new line leaves its order's result equal, and it is the next edit that goes unseen.
#[composables::test]
fn a_total_over_nested_rows_follows_an_edit_after_one_that_changed_no_result() {
    let (orders, grand, rate) = (two_orders(), signal(None), signal(0));
    let rows = orders.filter(|_| true).rows(move |order| {
        let subtotal = subtotal(order, grand);
        computed(move || order.with(|_| rate.get()) * subtotal.get())
    });
    let fees = rows.map(|it| it.get());
    let total = computed(move || fees.keys().iter().filter_map(|id| fees.get(id)).sum());
    assert_eq!(total.get(), 0);
    grand.update(|it| *it = Some(total));

    orders.update(&2, |order| order.1.push(1));
    assert_eq!(total.get(), 0);
    rate.set(1);
    assert_eq!((fees.to_vec(), total.get()), (vec![10, 21], 31));
}

#[composables::test]
fn a_sum_over_nested_rows_is_fresh_in_a_batch() {
    let (orders, grand) = (two_orders(), signal(None));
    let total = orders
        .rows(move |order| subtotal(order, grand))
        .sum(|it| it.get());
    grand.update(|it| *it = Some(total));

    let inside = batch(|| {
        orders.remove(&2);
        orders.update(&1, |order| order.1.push(2));
        total.get()
    });
    assert_eq!((inside, total.get()), (12, 12));
}

/// Only the views read the computed, and they have no more use for it.
#[composables::test]
fn a_removed_rows_computed_does_not_run_when_another_row_gains_an_inner_row() {
    let (orders, grand, missed) = (
        two_orders(),
        signal(None::<ReadSignal<i64>>),
        stored(Vec::new()),
    );
    effect(move || _ = grand.get().map(ReadSignal::get));
    let rows = orders.rows(move |order| {
        let (id, subtotal) = (order.get().0, subtotal(order, grand));
        computed(move || {
            if !orders.contains(&id) {
                missed.update(|missed| missed.push(id));
            }
            subtotal.get()
        })
    });
    let total = rows.filter(|it| it.get() > 0).sum(|it| it.get());
    grand.update(|it| *it = Some(total));

    batch(|| {
        orders.remove(&2);
        orders.update(&1, |order| order.1.push(2));
    });
    assert_eq!(total.get(), 12);
    assert_eq!(
        missed.get(),
        [0; 0],
        "rows that were computed after their removal"
    );
}

/// The closure reads the count first, and its next read mounts the line that changes the count.
#[composables::test]
fn a_view_follows_a_signal_that_its_own_read_of_inner_rows_changes() {
    let (orders, prices, count) = (two_orders(), signal(vec![1]), signal(0));
    let lines = use_keyed(prices, i64::clone, move |_| count.update(|n| *n += 1));
    orders.remove(&2);
    let view = orders.map(move |order| match order.1.len() {
        1 => (0, 0),
        _ => (count.get(), lines.with(Vec::len)),
    });
    batch(|| {
        orders.update(&1, |order| order.1.push(5));
        prices.set(vec![1, 2]);
        _ = view.to_vec();
    });
    assert_eq!(view.to_vec(), [(2, 2)]);
}
