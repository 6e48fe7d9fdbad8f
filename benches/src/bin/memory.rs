//! Counts bytes and allocations. Apart from the timings, which a counting allocator would slow.

use std::alloc::System;

use benches::libraries::{Alien, Composables, Library, ReactiveGraph, Sycamore};
use benches::payloads::{Newtype, Payload};
use benches::shapes;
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

fn main() {
    println!(
        "| | bytes for a signal, a computed and an effect | allocations in 100 updates of broad |"
    );
    println!("| --- | ---: | ---: |");
    row::<Composables>();
    row::<Alien>();
    row::<Sycamore>();
    row::<ReactiveGraph>();
}
