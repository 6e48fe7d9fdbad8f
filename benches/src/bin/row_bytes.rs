//! The bytes that a mounted row takes. Apart from the timings, which a counting allocator would slow.

use std::alloc::System;

use benches::lists::{MOUNTINGS, Todo, row};
use composables::{hooks::use_collection, prelude::*};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const COUNT: u64 = 100_000;

fn todos() -> Vec<Todo> {
    (0..COUNT).map(Todo::new).collect()
}

fn bytes_a_row(region: &Region<System>) -> usize {
    let change = region.change();
    (change.bytes_allocated - change.bytes_deallocated) / COUNT as usize
}

/// A thread's runtime keeps its room, so each figure needs a new one.
fn on_a_new_thread<R: Send + 'static>(f: impl FnOnce() -> R + Send + 'static) -> R {
    std::thread::spawn(f).join().unwrap()
}

fn main() {
    println!("| bytes for a row of {COUNT} | mounted | once edited |\n| --- | ---: | ---: |");
    for (name, mounting) in MOUNTINGS {
        let [mounted, edited] = on_a_new_thread(move || {
            let mut bytes = [0; 2];
            mounting(&mut |replace| {
                let region = Region::new(ALLOCATOR);
                replace(todos());
                bytes[0] = bytes_a_row(&region);
                let mut edited = todos();
                edited.iter_mut().for_each(|todo| todo.rank += 1);
                replace(edited);
                bytes[1] = bytes_a_row(&region);
            });
            bytes
        });
        println!("| {name} | {mounted} | {edited} |");
    }
    let [mounted, edited] = on_a_new_thread(|| {
        App::new().run(|| {
            let region = Region::new(ALLOCATOR);
            let all = use_collection(|todo: &Todo| todo.id, todos());
            all.filter(|_| true).sorted_by_key(|it| it.rank).rows(row);
            let mounted = bytes_a_row(&region);
            (0..COUNT).for_each(|id| all.update(&id, |todo| todo.rank += 1));
            [mounted, bytes_a_row(&region)]
        })
    });
    println!("| rows, under a filter and a sort | {mounted} | {edited} |");
}
