//! What a composable and an action cost, over the same closures written by hand.

use std::hint::black_box;

use benches::timing::best_time;
use composables::prelude::*;

#[composable]
fn use_counter(step: i64) -> Counter {
    let count = signal(0);
    expose! {
        double: i64 = computed(move || count.get() * 2),
        fn increment() = move || count.update(|n| *n += step),
    }
}

fn by_hand(step: i64) -> (ReadSignal<i64>, impl Fn() + Copy) {
    let count = signal(0);
    (computed(move || count.get() * 2), move || {
        count.update(|n| *n += step)
    })
}

fn row(name: &str, mut rounds: [&mut dyn FnMut(); 2]) {
    let mut best = [f64::MAX; 2];
    for _ in 0..30 {
        for (round, best) in rounds.iter_mut().zip(&mut best) {
            let hundred = best_time(&mut || (0..100).for_each(|_| round()));
            *best = best.min(hundred.as_secs_f64() * 1e7);
        }
    }
    println!("| {name} | {:.0} | {:.0} |", best[0], best[1]);
}

fn main() {
    println!("| ns | by hand | with the macro |\n| --- | ---: | ---: |");
    App::new().run(|| {
        row(
            "mount and unmount a counter",
            [
                &mut || mount(|| black_box(by_hand(1))).unmount(),
                &mut || mount(|| black_box(use_counter(1))).unmount(),
            ],
        );
        let ((double, increment), counter) = (by_hand(1), use_counter(1));
        for double in [double, counter.double] {
            effect(move || _ = black_box(double.get()));
        }
        row(
            "an action that wakes an effect",
            [&mut || increment(), &mut || counter.increment()],
        );
    });
}
