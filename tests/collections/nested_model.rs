//! Random trees of rows inside rows, whose effects read the total of the whole, against plain sums.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use composables::{hooks::*, prelude::*};
use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
struct Node {
    id: u32,
    price: i64,
    children: Vec<Node>,
}

fn random_nodes(rng: &mut Rng, depth: usize) -> Vec<Node> {
    let mut nodes = Vec::new();
    (0..rng.u8(..4)).for_each(|_| change(rng, &mut nodes, depth));
    nodes
}

/// Adds, removes, moves or edits one node, at any depth.
fn change(rng: &mut Rng, nodes: &mut Vec<Node>, depth: usize) {
    if depth == 0 {
        return;
    }
    let id = rng.u32(..4);
    let Some(at) = nodes.iter().position(|it| it.id == id) else {
        let (price, children) = (rng.i64(0..4), random_nodes(rng, depth - 1));
        return nodes.push(Node {
            id,
            price,
            children,
        });
    };
    match rng.u8(..8) {
        0 | 1 => drop(nodes.remove(at)),
        2 => nodes.swap(0, at),
        3 => nodes[at].price = rng.i64(0..4),
        _ => change(rng, &mut nodes[at].children, depth - 1),
    }
}

fn plain_total(nodes: &[Node], rate: i64) -> i64 {
    let of = |it: &Node| it.price * rate + plain_total(&it.children, rate);
    nodes.iter().map(of).sum()
}

/// A way to mount one level and add it up.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Keyed,
    Rows,
    Sum,
    ByKey,
    Views,
}

const WAYS: [Way; 5] = [Way::Keyed, Way::Rows, Way::Sum, Way::ByKey, Way::Views];

#[derive(Clone)]
struct Page {
    /// For this level, and each below it.
    ways: Vec<Way>,
    rate: Signal<i64>,
    grand: Signal<Option<ReadSignal<i64>>>,
    /// What each mounted row's effect last saw of the total.
    shown: Rc<RefCell<Vec<Stored<Option<i64>>>>>,
}

impl Page {
    fn row(&self, node: ReadSignal<Node>) -> ReadSignal<i64> {
        let (rate, grand, shown) = (self.rate, self.grand, stored(None));
        self.shown.borrow_mut().push(shown);
        effect(move || shown.set(grand.get().map(ReadSignal::get)));
        let mut below = self.clone();
        below.ways.remove(0);
        let children = computed(move || node.get().children);
        let inner = (!below.ways.is_empty()).then(|| below.total_of(children));
        computed(move || node.get().price * rate.get() + inner.map_or(0, ReadSignal::get))
    }

    /// For `rows`, an effect copies the list into a collection.
    fn total_of(self, nodes: ReadSignal<Vec<Node>>) -> ReadSignal<i64> {
        if self.ways[0] == Way::Keyed {
            let rows = use_keyed(nodes, |it| it.id, move |node| self.row(node));
            return computed(move || rows.get().iter().map(|it| it.get()).sum());
        }
        let (all, copied) = (use_collection(|it: &Node| it.id, []), signal(()));
        effect(move || all.replace_all(nodes.get())).feeds(copied);
        let total = self.total_of_collection(all);
        computed(move || (copied.get(), total.get()).1)
    }

    fn total_of_collection(self, all: Collection<u32, Node>) -> ReadSignal<i64> {
        let way = self.ways[0];
        let source = match way {
            Way::Views => all.filter(|_| true).sorted_by_key(|it| it.price),
            _ => all.readonly(),
        };
        let rows = source.rows(move |node| self.row(node));
        match way {
            Way::Sum => rows.sum(|it| it.get()),
            Way::ByKey => {
                let each = rows.map(|it| it.get());
                computed(move || each.keys().iter().filter_map(|id| each.get(id)).sum())
            }
            Way::Views => (rows.filter(|it| it.get() > 0))
                .sorted_by(|a, b| a.get().cmp(&b.get()))
                .sum(|it| it.get()),
            _ => computed(move || rows.to_vec().iter().map(|it| it.get()).sum()),
        }
    }
}

fn play(app: &App, rng: &mut Rng, ways: &[Way]) {
    let (mut model, shown) = (random_nodes(rng, ways.len()), Rc::default());
    let (rate, grand, list) = (signal(1), signal(None), signal(model.clone()));
    let all = use_collection(|it: &Node| it.id, model.clone());
    let before = app.inspect().counts();
    let page = Page {
        ways: ways.to_vec(),
        rate,
        grand,
        shown: Rc::clone(&shown),
    };
    let total = mount(|| match ways[0] {
        Way::Keyed => page.total_of(list.readonly()),
        _ => page.total_of_collection(all),
    });
    total.get();
    grand.update(|it| *it = Some(*total));

    let mut write = |rng: &mut Rng| {
        if rng.u8(..6) == 0 {
            rate.set(rng.i64(0..3));
        } else {
            change(rng, &mut model, ways.len());
            list.set(model.clone());
            all.replace_all(model.clone());
        }
        plain_total(&model, rate.get())
    };
    for step in 0..20 {
        let mut expected = 0;
        if rng.bool() {
            expected = write(rng);
        } else {
            batch(|| {
                for _ in 0..rng.u8(1..4) {
                    expected = write(rng);
                    if rng.bool() {
                        assert_eq!(total.get(), expected, "in the batch of step {step}");
                    }
                }
            });
        }
        shown.borrow_mut().retain(|it| it.try_get().is_some());
        for shown in shown.borrow().iter() {
            assert_eq!(shown.get(), Some(expected), "in a row, after step {step}");
        }
        assert_eq!(total.get(), expected, "after step {step}");
    }
    total.unmount();
    assert_eq!(app.inspect().counts(), before);
}

fn check(seeds: std::ops::Range<u64>, depth: usize, choice: &[Way]) {
    let fails = |seed| {
        let (app, mut rng) = (App::new(), Rng::with_seed(seed));
        let ways = Vec::from_iter((0..depth).map(|_| choice[rng.usize(..choice.len())]));
        let result = catch_unwind(AssertUnwindSafe(|| app.run(|| play(&app, &mut rng, &ways))));
        result.is_err().then(|| format!("{seed} {ways:?}"))
    };
    let failed = Vec::from_iter(seeds.filter_map(fails));
    assert!(failed.is_empty(), "{} seeds: {failed:?}", failed.len());
}

#[test]
fn keyed_rows_inside_keyed_rows_match_the_model() {
    check(0..40, 3, &[Way::Keyed]);
}

#[test]
fn two_levels_of_any_rows_match_the_model() {
    check(100..200, 2, &WAYS);
}

#[test]
fn three_levels_of_any_rows_match_the_model() {
    check(200..240, 3, &WAYS);
}
