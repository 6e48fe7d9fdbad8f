//! How the cost of one item changes from ten thousand of them to a million.

use std::hint::black_box;
use std::time::{Duration, Instant};

use benches::libraries::Composables;
use benches::shapes::triples;
use composables::hooks::use_keyed;
use composables::prelude::*;
use composables::testing;

fn nodes(count: usize) {
    mount(|| triples::<Composables, i64>(count / 3)).unmount();
}

fn chain(count: usize) {
    let head = signal(0);
    let mut tail = head.readonly();
    for _ in 0..count {
        tail = computed(move || tail.get() + 1);
        tail.get();
    }
    head.set(1);
    assert_eq!(tail.get(), count + 1);
}

fn subscribers(count: usize) {
    let (source, runs) = (signal(0), stored(0));
    let subscribe = |_| effect(move || runs.update(|runs| *runs += source.get()));
    let effects: Vec<Effect> = (0..count).map(subscribe).collect();
    source.set(1);
    assert_eq!(runs.get(), count);
    effects.into_iter().for_each(Effect::stop);
}

fn keyed_rows(count: usize) {
    let items = signal(Vec::from_iter(0..count));
    let rows = use_keyed(
        items,
        |&item| item,
        |item| effect(move || _ = black_box(item.get())),
    );
    items.update(|items| items.reverse());
    items.update(|items| items.retain(|item| item % 2 == 0));
    assert_eq!(rows.with(Vec::len), count / 2);
}

fn timers(count: usize) {
    let tasks: Vec<_> = (0..count)
        .map(|i| spawn(sleep(Duration::from_micros(i as u64))))
        .collect();
    testing::advance(Duration::from_micros(count as u64));
    assert!(tasks.iter().all(Task::is_finished));
}

fn tasks(count: usize) {
    let done = signal(0);
    (0..count).for_each(|_| _ = spawn(async move { done.update(|n| *n += 1) }));
    testing::advance(Duration::ZERO);
    assert_eq!(done.get(), count);
}

/// On a new thread, so that the arena grows from nothing. The app's end is timed too.
fn time(work: fn(usize), count: usize) -> Duration {
    let timed = move || {
        let app = testing::app();
        let start = Instant::now();
        app.run(|| work(count));
        drop(app);
        start.elapsed()
    };
    std::thread::spawn(timed).join().unwrap()
}

fn main() {
    println!(
        "| ns for each | of 10,000 | of 100,000 | of 1,000,000 |\n| --- | ---: | ---: | ---: |"
    );
    let cases = [
        ("node, made and disposed", nodes as fn(usize)),
        ("computed in a chain, made and updated", chain),
        ("subscriber, made, woken and stopped", subscribers),
        ("keyed row, mounted, moved and removed", keyed_rows),
        ("timer, set and fired", timers),
        ("task, spawned and run", tasks),
    ];
    for (name, work) in cases {
        print!("| {name} |");
        for count in [10_000, 100_000, 1_000_000] {
            let best = (0..5).map(|_| time(work, count)).min().unwrap();
            print!(" {} |", best.as_nanos() / count as u128);
        }
        println!();
    }
}
