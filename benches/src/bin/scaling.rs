//! How the cost of one item changes from ten thousand of them to a million.

use std::hint::black_box;
use std::process::Command;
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

/// The app's end is timed too.
fn time(work: fn(usize), count: usize) -> Duration {
    let (app, start) = (testing::app(), Instant::now());
    app.run(|| work(count));
    drop(app);
    start.elapsed()
}

/// In a new process, so that every size pays for fresh memory. Within one, the allocator would hand a
/// small run the pages of the last, and a large run new ones.
fn time_apart(case: usize, count: usize) -> u128 {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command
        .args([case, count].map(|it| it.to_string()))
        .output()
        .unwrap();
    String::from_utf8(output.stdout)
        .unwrap()
        .trim()
        .parse()
        .expect("the case prints its time")
}

fn main() {
    let cases = [
        ("node, made and disposed", nodes as fn(usize)),
        ("computed in a chain, made and updated", chain),
        ("subscriber, made, woken and stopped", subscribers),
        ("keyed row, mounted, moved and removed", keyed_rows),
        ("timer, set and fired", timers),
        ("task, spawned and run", tasks),
    ];
    let arguments: Vec<usize> = std::env::args()
        .skip(1)
        .map(|it| it.parse().unwrap())
        .collect();
    if let [case, count] = arguments[..] {
        return println!("{}", time(cases[case].1, count).as_nanos());
    }
    println!(
        "| ns for each | of 10,000 | of 100,000 | of 1,000,000 |\n| --- | ---: | ---: | ---: |"
    );
    for (case, (name, _)) in cases.into_iter().enumerate() {
        print!("| {name} |");
        for count in [10_000, 100_000, 1_000_000] {
            let best = (0..5).map(|_| time_apart(case, count)).min().unwrap();
            print!(" {} |", best / count as u128);
        }
        println!();
    }
}
