//! Alone in its binary, because it counts the whole process's memory.

#![cfg(not(target_family = "wasm"))]

use std::alloc::System;

use composables_runtime::*;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn busy_thread(end: fn(App)) {
    let work = move || {
        let app = App::new();
        app.run(|| {
            for i in 0..1000 {
                let text = signal(i.to_string());
                effect(move || provide(text.get()));
                use_model(|| signal(0).remote()).set(1);
                spawn(std::future::pending::<()>());
            }
        });
        app.tick();
        end(app);
    };
    std::thread::spawn(work).join().unwrap();
}

#[test]
fn nothing_stays_behind_when_a_thread_ends() {
    // Whatever the process sets up once, such as tokio's background runtime, is no leak.
    busy_thread(drop);
    let kept = |end| {
        let region = Region::new(ALLOCATOR);
        busy_thread(end);
        region.change().bytes_allocated as isize - region.change().bytes_deallocated as isize
    };
    // The harness and that runtime allocate on their own threads as they start. A leak would show
    // in every round.
    for end in [drop, std::mem::forget] {
        assert!((0..5).any(|_| kept(end) == 0), "{} bytes stayed", kept(end));
    }
}
