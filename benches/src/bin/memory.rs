//! Counts bytes and allocations. Apart from the timings, which a counting allocator would slow.

use std::alloc::System;

use benches::libraries::{Alien, Composables, Library, ReactiveGraph, Sycamore};
use benches::payloads::{Newtype, Payload};
use benches::shapes;
use composables::{hooks::use_collection, prelude::*};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const TRIPLES: usize = 100_000;

fn row<L: Library>() {
    let (mut bytes, mut allocations) = (0, 0);
    L::root(|| {
        let region = Region::new(ALLOCATOR);
        let shared = L::signal(Newtype::wrap(2));
        for i in 0..TRIPLES {
            let own = L::signal(Newtype::wrap(i as i64));
            let product = move || Newtype::wrap(L::get(own).number() * L::get(shared).number());
            let product = L::computed(product);
            L::effect(move || _ = L::read(product));
        }
        bytes = (region.change().bytes_allocated - region.change().bytes_deallocated) / TRIPLES;
    });
    let broad = shapes::all::<L, Newtype>()
        .into_iter()
        .find(|shape| shape.name == "broad")
        .unwrap();
    L::root(|| {
        (broad.build)(&mut |round| {
            round();
            let region = Region::new(ALLOCATOR);
            round();
            allocations = region.change().allocations + region.change().reallocations;
        });
    });
    println!("| {} | {bytes} | {allocations} |", L::NAME);
}

/// What each part adds for one row, whose key takes 8 bytes and whose item takes 16.
fn collection(count: usize) -> [usize; 4] {
    App::new().run(|| {
        let mut region = Region::new(ALLOCATOR);
        let mut added = || {
            let change = region.change_and_reset();
            (change.bytes_allocated - change.bytes_deallocated) / count
        };
        let items = (0..count as u64).map(|id| (id, id * 7_919 % 1_000));
        let (all, least) = (use_collection(|it: &(u64, u64)| it.0, items), signal(0));
        let alone = added();
        let shown = all.filter(move |it| it.1 >= least.get());
        let filtered = added();
        let sorted = shown.sorted_by_key(|it| it.1);
        let with_sort = added();
        sorted.rows(|_| ());
        [alone, filtered, with_sort, added()]
    })
}

fn main() {
    println!(
        "| | bytes for a signal, a computed and an effect | allocations in 100 updates of broad |"
    );
    println!("| --- | ---: | ---: |");
    row::<Composables>();
    row::<Alien>();
    row::<Sycamore>();
    row::<ReactiveGraph>();

    println!("\n| bytes a row | collection | filter | sort | mounted |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for count in [100_000, 1_000_000] {
        let bytes = std::thread::spawn(move || collection(count))
            .join()
            .unwrap();
        println!(
            "| of {count} | {} |",
            bytes.map(|it| it.to_string()).join(" | ")
        );
    }
}
