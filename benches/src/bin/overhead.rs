//! What a composable and an action cost, over the same closures written by hand.

use std::hint::black_box;
use std::task::Poll;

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

#[composable]
fn use_saver() -> Saver {
    let saves = signal(0);
    expose! {
        async fn save() = async move || save(saves).await,
    }
}

/// Writes, has to wait once, and writes again.
async fn save(saves: Signal<i64>) {
    saves.update(|n| *n += 1);
    let mut has_waited = false;
    std::future::poll_fn(|cx| {
        if std::mem::replace(&mut has_waited, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
    saves.update(|n| *n += 1);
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
    let app = App::new();
    app.run(|| {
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
        let (saves, saver) = (signal(0), use_saver());
        row(
            "an async action that waits once, or by hand a `spawn`",
            [
                &mut || _ = (spawn(save(saves)), app.tick(), app.tick()),
                &mut || _ = (saver.save(), app.tick()),
            ],
        );
    });
}
