//! The workloads. Each builds its graph, and hands `measure` a round of work that checks its own
//! results and effect counts.
//!
//! All but the last two have the shapes of js-reactivity-benchmark, without its busy loops.

use std::cell::Cell;
use std::hint::black_box;
use std::rc::Rc;

use crate::libraries::{Library, Value};
use crate::payloads::Payload;

pub type Measure<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

pub struct Shape {
    pub name: &'static str,
    pub build: fn(Measure<'_>),
}

pub fn all<L: Library, P: Payload>() -> Vec<Shape> {
    let shape = |name, build| Shape { name, build };
    vec![
        shape("deep", deep::<L, P>),
        shape("broad", broad::<L, P>),
        shape("diamond", diamond::<L, P>),
        shape("triangle", triangle::<L, P>),
        shape("repeated", repeated::<L, P>),
        shape("unstable", unstable::<L, P>),
        shape("avoidable", avoidable::<L, P>),
        shape("mux", mux::<L, P>),
        shape("cellx", cellx::<L, P>),
        shape("create and dispose", create_and_dispose::<L, P>),
        shape("shop", shop::<L, P>),
    ]
}

// The shapes reckon in integers, and these four carry each one through the library as a `P`.

fn signal<L: Library, P: Payload>(n: i64) -> L::Signal<P> {
    L::signal(P::wrap(n))
}

fn computed<L: Library, P: Payload>(f: impl Fn() -> i64 + 'static) -> L::Computed<P> {
    L::computed(move || P::wrap(f()))
}

#[inline(always)]
fn get<L: Library, P: Payload>(signal: L::Signal<P>) -> i64 {
    L::get(signal).number()
}

#[inline(always)]
fn read<L: Library, P: Payload>(computed: L::Computed<P>) -> i64 {
    L::read(computed).number()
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
fn sweep<L: Library, P: Payload>(
    measure: Measure<'_>,
    (head, tail): (L::Signal<P>, L::Computed<P>),
    effects: usize,
    expected: impl Fn(i64) -> i64,
) {
    measure(&mut || {
        expect_effect_runs(100 * effects, || {
            for n in 1..=100 {
                L::write(head, P::wrap(n));
                assert_eq!(read::<L, P>(tail), expected(n), "result");
            }
        });
    });
}

fn chain<L: Library, P: Payload>(head: L::Signal<P>, length: usize) -> Vec<L::Computed<P>> {
    let mut links = vec![computed::<L, P>(move || get::<L, P>(head) + 1)];
    for i in 1..length {
        let last = links[i - 1];
        links.push(computed::<L, P>(move || read::<L, P>(last) + 1));
    }
    links
}

fn deep<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let tail = chain::<L, P>(head, 50)[49];
    observe::<L, _>(tail);
    sweep::<L, P>(measure, (head, tail), 1, |n| n + 50);
}

fn broad<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let branch = |i| {
        let first = computed::<L, P>(move || get::<L, P>(head) + i);
        let second = computed::<L, P>(move || read::<L, P>(first) + 1);
        observe::<L, _>(second);
        second
    };
    let branches: Vec<_> = (0..50).map(branch).collect();
    sweep::<L, P>(measure, (head, branches[49]), 50, |n| n + 50);
}

fn diamond<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let sides: Vec<_> = (0..5)
        .map(|_| computed::<L, P>(move || get::<L, P>(head) + 1))
        .collect();
    let sum = computed::<L, P>(move || sides.iter().map(|&side| read::<L, P>(side)).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L, P>(measure, (head, sum), 1, |n| 5 * (n + 1));
}

fn triangle<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let links = chain::<L, P>(head, 9);
    let sum = computed::<L, P>(move || {
        get::<L, P>(head) + links.iter().map(|&link| read::<L, P>(link)).sum::<i64>()
    });
    observe::<L, _>(sum);
    sweep::<L, P>(measure, (head, sum), 1, |n| 10 * n + 45);
}

fn repeated<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let sum = computed::<L, P>(move || (0..30).map(|_| get::<L, P>(head)).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L, P>(measure, (head, sum), 1, |n| 30 * n);
}

fn unstable<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let double = computed::<L, P>(move || get::<L, P>(head) * 2);
    let negated = computed::<L, P>(move || -get::<L, P>(head));
    let either = move || {
        read::<L, P>(if get::<L, P>(head) % 2 == 1 {
            double
        } else {
            negated
        })
    };
    let sum = computed::<L, P>(move || (0..20).map(|_| either()).sum::<i64>());
    observe::<L, _>(sum);
    sweep::<L, P>(measure, (head, sum), 1, |n| {
        if n % 2 == 1 { 40 * n } else { -20 * n }
    });
}

fn avoidable<L: Library, P: Payload>(measure: Measure<'_>) {
    let head = signal::<L, P>(0);
    let copy = computed::<L, P>(move || get::<L, P>(head));
    let mut tail = computed::<L, P>(move || black_box(read::<L, P>(copy)).min(0));
    for step in 1..=3 {
        tail = computed::<L, P>(move || read::<L, P>(tail) + step);
    }
    observe::<L, _>(tail);
    sweep::<L, P>(measure, (head, tail), 0, |_| 6);
}

fn mux<L: Library, P: Payload>(measure: Measure<'_>) {
    let heads: Vec<_> = (0..100).map(|_| signal::<L, P>(0)).collect();
    let inputs = heads.clone();
    // Shared, so that a read costs every library a count and not a copy of the list.
    let all = L::computed(move || {
        inputs
            .iter()
            .map(|&head| L::get(head))
            .collect::<std::sync::Arc<[P]>>()
    });
    let split = |i: usize| {
        let one = computed::<L, P>(move || L::read(all)[i].number());
        let tail = computed::<L, P>(move || read::<L, P>(one) + 1);
        observe::<L, _>(tail);
        tail
    };
    let tails: Vec<_> = (0..100).map(split).collect();
    let mut n = 0;
    measure(&mut || {
        expect_effect_runs(10, || {
            for i in 0..10 {
                n += 1;
                L::write(heads[i], P::wrap(n));
                assert_eq!(read::<L, P>(tails[i]), n + 1, "result");
            }
        });
    });
}

fn cellx<L: Library, P: Payload>(measure: Measure<'_>) {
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

    let heads = inputs[0].map(signal::<L, P>);
    let mut layer = heads.map(|head| computed::<L, P>(move || get::<L, P>(head)));
    for _ in 0..LAYERS {
        let [a, b, c, d] = layer;
        layer = [
            computed::<L, P>(move || read::<L, P>(b)),
            computed::<L, P>(move || read::<L, P>(a) - read::<L, P>(c)),
            computed::<L, P>(move || read::<L, P>(b) + read::<L, P>(d)),
            computed::<L, P>(move || read::<L, P>(c)),
        ];
        layer.into_iter().for_each(observe::<L, P>);
    }
    measure(&mut || {
        for cells in [&after, &before] {
            let write = || {
                heads
                    .into_iter()
                    .zip(cells[0])
                    .for_each(|(head, n)| L::set(head, P::wrap(n)))
            };
            expect_effect_runs(changes, || L::batch(write));
            assert_eq!(layer.map(read::<L, P>), cells[LAYERS], "result");
        }
    });
}

/// Makes `count` of the unit whose size is measured: a signal, a computed and an effect.
pub fn triples<L: Library, P: Payload>(count: usize) {
    for i in 0..count {
        let n = signal::<L, P>(i as i64);
        observe::<L, _>(computed::<L, P>(move || get::<L, P>(n) * 2));
    }
}

fn create_and_dispose<L: Library, P: Payload>(measure: Measure<'_>) {
    measure(&mut || expect_effect_runs(100, || L::scope(|| triples::<L, P>(100))()));
}

/// A basket of 100 lines with text labels, a search box, a discount and a summary.
fn shop<L: Library, P: Payload>(measure: Measure<'_>) {
    let (query, discount) = (L::signal(String::new()), signal::<L, P>(0));
    let line = |i: i64| {
        let (name, quantity) = (L::signal(format!("item {i:02}")), signal::<L, P>(1));
        let shown = L::computed(move || L::get(name).contains(&L::get(query)));
        let cost =
            computed::<L, P>(move || get::<L, P>(quantity) * (100 + i - get::<L, P>(discount)));
        let label =
            move || L::read(shown).then(|| format!("{}: {}", L::get(name), read::<L, P>(cost)));
        observe::<L, _>(L::computed(label));
        (quantity, cost)
    };
    let lines: Rc<[_]> = (0..100).map(line).collect();
    let costs = lines.clone();
    let total =
        computed::<L, P>(move || costs.iter().map(|line| read::<L, P>(line.1)).sum::<i64>());
    observe::<L, _>(L::computed(move || {
        format!("total {}", read::<L, P>(total))
    }));

    measure(&mut || {
        for quantity in [2, 1] {
            expect_effect_runs(40, || {
                lines[..20]
                    .iter()
                    .for_each(|line| L::set(line.0, P::wrap(quantity)))
            });
        }
        expect_effect_runs(90, || L::set(query, "item 1".into()));
        expect_effect_runs(11, || L::set(discount, P::wrap(10)));
        assert_eq!(read::<L, P>(total), 13_950, "result");
        expect_effect_runs(101, || {
            L::batch(|| {
                L::set(query, String::new());
                L::set(discount, P::wrap(0));
            });
        });
    });
}
