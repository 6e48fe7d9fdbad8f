//! Totals over rows inside rows, whose innermost rows read those totals as they are mounted.

use composables::hooks::use_keyed;
use composables::prelude::*;
use fastrand::Rng;

#[composables::test]
fn a_total_over_nested_keyed_rows_is_fresh_in_a_batch() {
    type Order = (u32, Vec<i64>);
    let customers = signal::<Vec<(u32, Vec<Order>)>>(vec![(1, vec![(1, vec![])])]);
    let grand = signal(None::<ReadSignal<i64>>);
    let add_up = |rows: ReadSignal<Vec<ReadSignal<i64>>>| {
        computed(move || rows.get().iter().map(|it| it.get()).sum::<i64>())
    };
    let line = move |price| {
        // Each line shows the grand total, as it would for "3 of 30".
        effect(move || _ = grand.get().map(ReadSignal::get));
        price
    };
    let order = move |order: ReadSignal<Order>| {
        let lines = add_up(use_keyed(
            computed(move || order.get().1),
            |price| *price,
            line,
        ));
        computed(move || i64::from(order.get().0) + lines.get())
    };
    let customer = move |customer: ReadSignal<(u32, Vec<Order>)>| {
        let orders = add_up(use_keyed(
            computed(move || customer.get().1),
            |it| it.0,
            order,
        ));
        computed(move || i64::from(customer.get().0) + orders.get())
    };
    let total = add_up(use_keyed(customers, |it| it.0, customer));
    assert_eq!(total.get(), 2);
    grand.update(|it| *it = Some(total));

    let inside = batch(|| {
        customers.set(vec![(1, vec![(1, vec![3]), (2, vec![])])]);
        total.get()
    });
    assert_eq!((inside, total.get()), (7, 7));
}

#[derive(Clone, PartialEq)]
struct Item {
    id: u8,
    amount: u32,
    parts: Vec<Item>,
}

/// Few ids and amounts, so that rows are often kept, and totals often equal.
fn random_items(rng: &mut Rng, depth: u32) -> Vec<Item> {
    let ids = Vec::from_iter((0..3).filter(|_| depth > 0 && rng.u8(..3) > 0));
    ids.into_iter()
        .map(|id| Item {
            id,
            amount: rng.u32(..2),
            parts: random_items(rng, depth - 1),
        })
        .collect()
}

fn sum(items: &[Item]) -> u32 {
    items.iter().map(|it| it.amount + sum(&it.parts)).sum()
}

/// What all rows share. Each row shows the grand total, and notes here what it last saw.
#[derive(Clone, Copy)]
struct Sheet {
    rate: Signal<u32>,
    grand: Signal<Option<ReadSignal<u32>>>,
    shown: Stored<Vec<Stored<u32>>>,
}

fn total(items: ReadSignal<Vec<Item>>, sheet: Sheet) -> ReadSignal<u32> {
    let rows = use_keyed(
        items,
        |it| it.id,
        move |item: ReadSignal<Item>| {
            let shown = stored(0);
            sheet.shown.update(|all| all.push(shown));
            effect(move || shown.set(sheet.grand.get().map_or(0, ReadSignal::get)));
            let parts = total(computed(move || item.get().parts), sheet);
            computed(move || item.get().amount * sheet.rate.get() + parts.get())
        },
    );
    computed(move || rows.get().iter().map(|it| it.get()).sum())
}

#[test]
fn random_trees_of_rows_match_the_model() {
    for seed in 0..60 {
        App::new().run(|| {
            let mut rng = Rng::with_seed(seed);
            let sheet = Sheet {
                rate: signal(1),
                grand: signal(None),
                shown: stored(Vec::new()),
            };
            let items = signal(random_items(&mut rng, 3));
            let grand = total(items.readonly(), sheet);
            grand.get();
            sheet.grand.update(|it| *it = Some(grand));
            let expected = || sum(&items.get()) * sheet.rate.get();
            for step in 0..12 {
                batch(|| {
                    for _ in 0..rng.u8(1..3) {
                        match rng.u8(..3) {
                            0 => sheet.rate.set(rng.u32(..3)),
                            _ => items.set(random_items(&mut rng, 3)),
                        }
                        if rng.bool() {
                            assert_eq!(grand.get(), expected(), "seed {seed}, inside step {step}");
                        }
                    }
                });
                for shown in sheet.shown.get().into_iter().filter_map(Stored::try_get) {
                    assert_eq!(shown, expected(), "seed {seed}, a row after step {step}");
                }
                assert_eq!(grand.get(), expected(), "seed {seed}, after step {step}");
            }
        });
    }
}
