//! The workloads. Each builds its graph, and hands `measure` a round of work that checks its own
//! results and effect counts.
//!
//! All but the last two have the shapes of js-reactivity-benchmark, without its busy loops.

use std::cell::Cell;
use std::hint::black_box;
use std::rc::Rc;

use crate::libraries::{Library, Value};

pub type Measure<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

pub struct Shape {
    pub name: &'static str,
    pub build: fn(Measure<'_>),
}

pub fn all<L: Library>() -> Vec<Shape> {
    let shape = |name, build| Shape { name, build };
    vec![
        shape("deep", deep::<L>),
        shape("broad", broad::<L>),
        shape("diamond", diamond::<L>),
        shape("triangle", triangle::<L>),
        shape("repeated", repeated::<L>),
        shape("unstable", unstable::<L>),
        shape("avoidable", avoidable::<L>),
        shape("mux", mux::<L>),
        shape("cellx", cellx::<L>),
        shape("create and dispose", create_and_dispose::<L>),
        shape("shop", shop::<L>),
    ]
}

thread_local! {
    static EFFECT_RUNS: Cell<usize> = const { Cell::new(0) };
}

fn observe<L: Library, T: Value>(computed: L::Computed<T>) {
    L::effect(move || {
        black_box(L::read(computed));
        EFFECT_RUNS.set(EFFECT_RUNS.get() + 1);
    });
}

fn expect_effect_runs(expected: usize, work: impl FnOnce()) {
    EFFECT_RUNS.set(0);
    work();
    assert_eq!(EFFECT_RUNS.get(), expected, "effect runs");
}

/// Writes 1 to 100 to `head`, each in a batch, and checks `tail` after each.
fn sweep<L: Library>(
    measure: Measure<'_>,
    (head, tail): (L::Signal<i64>, L::Computed<i64>),
    effects: usize,
    expected: impl Fn(i64) -> i64,
) {
    measure(&mut || {
        expect_effect_runs(100 * effects, || {
            for n in 1..=100 {
                L::write(head, n);
                assert_eq!(L::read(tail), expected(n), "result");
            }
        });
    });
}

fn chain<L: Library>(head: L::Signal<i64>, length: usize) -> Vec<L::Computed<i64>> {
    let mut links = vec![L::computed(move || L::get(head) + 1)];
    for i in 1..length {
        let last = links[i - 1];
        links.push(L::computed(move || L::read(last) + 1));
    }
    links
}

fn deep<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let tail = chain::<L>(head, 50)[49];
    observe::<L, _>(tail);
    sweep::<L>(measure, (head, tail), 1, |n| n + 50);
}

fn broad<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let branch = |i| {
        let first = L::computed(move || L::get(head) + i);
        let second = L::computed(move || L::read(first) + 1);
        observe::<L, _>(second);
        second
    };
    let branches: Vec<_> = (0..50).map(branch).collect();
    sweep::<L>(measure, (head, branches[49]), 50, |n| n + 50);
}

fn diamond<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let sides: Vec<_> = (0..5)
        .map(|_| L::computed(move || L::get(head) + 1))
        .collect();
    let sum = L::computed(move || sides.iter().map(|&side| L::read(side)).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L>(measure, (head, sum), 1, |n| 5 * (n + 1));
}

fn triangle<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let links = chain::<L>(head, 9);
    let sum =
        L::computed(move || L::get(head) + links.iter().map(|&link| L::read(link)).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L>(measure, (head, sum), 1, |n| 10 * n + 45);
}

fn repeated<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let sum = L::computed(move || (0..30).map(|_| L::get(head)).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L>(measure, (head, sum), 1, |n| 30 * n);
}

fn unstable<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let double = L::computed(move || L::get(head) * 2);
    let negated = L::computed(move || -L::get(head));
    let either = move || {
        L::read(if L::get(head) % 2 == 1 {
            double
        } else {
            negated
        })
    };
    let sum = L::computed(move || (0..20).map(|_| either()).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L>(measure, (head, sum), 1, |n| {
        if n % 2 == 1 { 40 * n } else { -20 * n }
    });
}

fn avoidable<L: Library>(measure: Measure<'_>) {
    let head = L::signal(0);
    let copy = L::computed(move || L::get(head));
    let mut tail = L::computed(move || black_box(L::read(copy)).min(0));
    for step in 1..=3 {
        tail = L::computed(move || L::read(tail) + step);
    }
    observe::<L, _>(tail);
    sweep::<L>(measure, (head, tail), 0, |_| 6);
}

fn mux<L: Library>(measure: Measure<'_>) {
    let heads: Vec<_> = (0..100).map(|_| L::signal(0)).collect();
    let inputs = heads.clone();
    // Shared, so that a read costs every library a count and not a copy of the list.
    let all = L::computed(move || {
        inputs
            .iter()
            .map(|&head| L::get(head))
            .collect::<std::sync::Arc<[i64]>>()
    });
    let split = |i: usize| {
        let one = L::computed(move || L::read(all)[i]);
        let tail = L::computed(move || L::read(one) + 1);
        observe::<L, _>(tail);
        tail
    };
    let tails: Vec<_> = (0..100).map(split).collect();
    let mut n = 0;
    measure(&mut || {
        expect_effect_runs(10, || {
            for i in 0..10 {
                n += 1;
                L::write(heads[i], n);
                assert_eq!(L::read(tails[i]), n + 1, "result");
            }
        });
    });
}

fn cellx<L: Library>(measure: Measure<'_>) {
    const LAYERS: usize = 1000;
    let next = |[a, b, c, d]: [i64; 4]| [b, a - c, b + d, c];
    let inputs = [[1, 2, 3, 4], [4, 3, 2, 1]];
    let layers = inputs.map(|input| std::iter::successors(Some(input), |&cells| Some(next(cells))));
    let [before, after] = layers.map(|layers| layers.take(LAYERS + 1).collect::<Vec<_>>());
    let changes = before
        .as_flattened()
        .iter()
        .zip(after.as_flattened())
        .skip(4)
        .filter(|(a, b)| a != b)
        .count();

    let heads = inputs[0].map(L::signal);
    let mut layer = heads.map(|head| L::computed(move || L::get(head)));
    for _ in 0..LAYERS {
        let [a, b, c, d] = layer;
        layer = [
            L::computed(move || L::read(b)),
            L::computed(move || L::read(a) - L::read(c)),
            L::computed(move || L::read(b) + L::read(d)),
            L::computed(move || L::read(c)),
        ];
        layer.into_iter().for_each(observe::<L, i64>);
    }
    measure(&mut || {
        for cells in [&after, &before] {
            let write = || {
                heads
                    .into_iter()
                    .zip(cells[0])
                    .for_each(|(head, n)| L::set(head, n))
            };
            expect_effect_runs(changes, || L::batch(write));
            assert_eq!(layer.map(L::read), cells[LAYERS], "result");
        }
    });
}

/// Makes `count` of the unit whose size is measured: a signal, a computed and an effect.
pub fn triples<L: Library>(count: usize) {
    for i in 0..count {
        let n = L::signal(i as i64);
        observe::<L, _>(L::computed(move || L::get(n) * 2));
    }
}

fn create_and_dispose<L: Library>(measure: Measure<'_>) {
    measure(&mut || expect_effect_runs(100, || L::scope(|| triples::<L>(100))()));
}

/// A basket of 100 lines with text labels, a search box, a discount and a summary.
fn shop<L: Library>(measure: Measure<'_>) {
    let (query, discount) = (L::signal(String::new()), L::signal(0_i64));
    let line = |i: i64| {
        let (name, quantity) = (L::signal(format!("item {i:02}")), L::signal(1_i64));
        let shown = L::computed(move || L::get(name).contains(&L::get(query)));
        let cost = L::computed(move || L::get(quantity) * (100 + i - L::get(discount)));
        let label = move || L::read(shown).then(|| format!("{}: {}", L::get(name), L::read(cost)));
        observe::<L, _>(L::computed(label));
        (quantity, cost)
    };
    let lines: Rc<[_]> = (0..100).map(line).collect();
    let costs = lines.clone();
    let total = L::computed(move || costs.iter().map(|line| L::read(line.1)).sum::<i64>());
    observe::<L, _>(L::computed(move || format!("total {}", L::read(total))));

    measure(&mut || {
        for quantity in [2, 1] {
            expect_effect_runs(40, || {
                lines[..20].iter().for_each(|line| L::set(line.0, quantity))
            });
        }
        expect_effect_runs(90, || L::set(query, "item 1".into()));
        expect_effect_runs(11, || L::set(discount, 10));
        assert_eq!(L::read(total), 13_950, "result");
        expect_effect_runs(101, || {
            L::batch(|| {
                L::set(query, String::new());
                L::set(discount, 0);
            });
        });
    });
}
