//! What a read and an update cost through the bridge, beside Leptos's own signal.
//!
//! With no arguments this prints the best of 20 timings of each case. With a case's name and a
//! number of rounds it runs only that, for a tool that counts instructions.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Instant;

use any_spawner::{CustomExecutor, Executor, PinnedFuture, PinnedLocalFuture};
use composables::{computed, signal};
use composables_leptos::{provide_composables, use_composable};
use futures::executor::{LocalPool, LocalSpawner};
use futures::task::LocalSpawnExt;
use reactive_graph::computed::Memo;
use reactive_graph::effect::RenderEffect;
use reactive_graph::owner::Owner;
use reactive_graph::prelude::*;
use reactive_graph::signal::RwSignal;

type Case = fn(u32);

const CASES: [(&str, Case); 8] = [
    ("read/leptos", |rounds| {
        let n = RwSignal::new(0);
        reads(rounds, move || n.get());
    }),
    ("read/ours", |rounds| {
        let n = use_composable(|| signal(0));
        reads(rounds, move || n.get());
    }),
    ("update/leptos", |rounds| {
        let n = RwSignal::new(0);
        updates(rounds, move || n.get(), |to| n.set(to));
    }),
    ("update/ours", |rounds| {
        let n = use_composable(|| signal(0));
        updates(rounds, move || n.get(), |to| n.set(to));
    }),
    ("derived/leptos", |rounds| {
        let n = RwSignal::new(0);
        let double = Memo::new(move |_| n.get() * 2);
        updates(rounds, move || double.get(), |to| n.set(to));
    }),
    ("derived/ours", |rounds| {
        let n = use_composable(|| signal(0));
        let double = use_composable(|| computed(move || n.get() * 2));
        updates(rounds, move || double.get(), |to| n.set(to));
    }),
    ("view/leptos", |rounds| {
        let n = RwSignal::new(0);
        views(rounds, move || n.get());
    }),
    ("view/ours", |rounds| {
        let n = use_composable(|| signal(0));
        views(rounds, move || n.get());
    }),
];

/// What a closure in `view!` becomes, less the DOM.
fn view(read: impl Fn() -> u32 + Send + Sync + 'static) -> RenderEffect<u32> {
    RenderEffect::new_isomorphic(move |_| black_box(read()))
}

/// Reads again and again in one view.
fn reads(rounds: u32, read: impl Fn() -> u32 + Send + Sync + 'static) {
    drop(view(move || (0..rounds).map(|_| black_box(read())).sum()));
}

/// Writes, and lets the view that reads it run.
fn updates(
    rounds: u32,
    read: impl Fn() -> u32 + Send + Sync + Copy + 'static,
    write: impl Fn(u32),
) {
    let view = view(read);
    for round in 1..=rounds {
        write(round);
        Executor::poll_local();
    }
    assert_eq!(view.take_value(), Some(read()));
}

/// Makes a view that reads once, and ends it.
fn views(rounds: u32, read: impl Fn() -> u32 + Send + Sync + Copy + 'static) {
    for _ in 0..rounds {
        drop(view(read));
        Executor::poll_local();
    }
}

struct OneThread(RefCell<LocalPool>, LocalSpawner);

impl CustomExecutor for OneThread {
    fn spawn(&self, task: PinnedFuture<()>) {
        self.spawn_local(task);
    }

    fn spawn_local(&self, task: PinnedLocalFuture<()>) {
        self.1.spawn_local(task).unwrap();
    }

    fn poll_local(&self) {
        self.0.borrow_mut().run_until_stalled();
    }
}

fn nanoseconds(case: Case, rounds: u32) -> f64 {
    Owner::new().with(|| {
        provide_composables();
        let start = Instant::now();
        case(rounds);
        start.elapsed().as_secs_f64() * 1e9 / f64::from(rounds)
    })
}

fn main() {
    let pool = LocalPool::new();
    let spawner = pool.spawner();
    Executor::init_local_custom_executor(OneThread(pool.into(), spawner)).unwrap();

    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|it| it != "--bench"));
    match &arguments[..] {
        [] => {
            for (name, case) in CASES {
                let timings = (0..20).map(|_| nanoseconds(case, 2000));
                println!("{name:16}{:6.0} ns", timings.fold(f64::MAX, f64::min));
            }
        }
        [name, rounds] => {
            let (_, case) = CASES.iter().find(|it| it.0 == name).expect("no such case");
            nanoseconds(*case, rounds.parse().expect("the rounds are no number"));
        }
        _ => panic!("give a case and a number of rounds, or nothing"),
    }
}
