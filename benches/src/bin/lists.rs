//! What each change to a list costs at two sizes, in three libraries, and what mounting costs beside
//! sycamore.
//!
//! `lists once NAME ROWS` creates, replaces and clears one list and prints nothing, for a tool that counts
//! instructions. NAME is `rows`, `use_keyed`, `sycamore`, or `views` for rows under a filter and a sort.

use std::hint::black_box;
use std::time::{Duration, Instant};

use benches::lists::{
    FuturesSignals, List, MOUNTINGS, Mounting, Ours, ReactiveStores, SCREEN, Todo, expect_shown,
};
use benches::timing::micros;

fn todos(ids: std::ops::Range<usize>) -> Vec<Todo> {
    ids.map(|id| Todo::new(id as u64)).collect()
}

fn timed(f: impl FnOnce()) -> Duration {
    let start = Instant::now();
    f();
    start.elapsed()
}

/// The mean of `turn`'s times in its best tenth of a second. Each turn gets another row on show,
/// from all over the list, so that few are in the processor's cache.
fn best_mean(count: usize, mut turn: impl FnMut(usize) -> Duration) -> Duration {
    let mut row = 0;
    let mut sample = |_| {
        let (start, mut total, mut turns) = (Instant::now(), Duration::ZERO, 0);
        while start.elapsed() < Duration::from_millis(100) {
            row = (row + 4 * 7_919) % count;
            (total, turns) = (total + turn(row), turns + 1);
        }
        total / turns
    };
    (0..5).map(&mut sample).min().unwrap()
}

const ONE_ROW: [&str; 8] = [
    "edit a title",
    "tick off",
    "insert",
    "remove",
    "move",
    "swap two",
    "select",
    "one screen, at any offset",
];

/// Each change is undone, untimed, so the list stays as it was.
fn one_row<L: List>(count: usize) -> Vec<Duration> {
    let mut times = Vec::new();
    L::with(&mut |list| {
        list.replace(todos(0..count));
        let shown = count / 4 * 3;
        let mut time = |turn: &mut dyn FnMut(&mut L, u64, usize) -> Duration| {
            times.push(best_mean(count, |row| turn(list, row as u64, row)));
            expect_shown(shown);
        };
        let across = |row: usize| (row + count / 2) % count;
        time(&mut |list, id, at| {
            let time = timed(|| list.edit(&[(id, at)], |it| it.title.push('!')));
            list.edit(&[(id, at)], |it| _ = it.title.pop());
            time
        });
        time(&mut |list, id, at| {
            let time = timed(|| list.edit(&[(id, at)], |it| it.done = true));
            expect_shown(shown - 1);
            list.edit(&[(id, at)], |it| it.done = false);
            time
        });
        time(&mut |list, id, at| {
            let todo = Todo::new(id + count as u64);
            let time = timed(|| list.insert(at, todo));
            expect_shown(shown + 1);
            list.remove(id + count as u64, at);
            time
        });
        time(&mut |list, id, at| {
            let time = timed(|| list.remove(id, at));
            expect_shown(shown - 1);
            list.insert(at, Todo::new(id));
            time
        });
        time(&mut |list, id, at| {
            let time = timed(|| list.move_to(id, at, across(at)));
            list.move_to(id, across(at), at);
            time
        });
        time(&mut |list, _, at| {
            let (low, high) = (at.min(across(at)), at.max(across(at)));
            let mut swap = |first: usize, second: usize| {
                list.move_to(first as u64, low, high);
                list.move_to(second as u64, high - 1, low);
            };
            let time = timed(|| swap(low, high));
            swap(high, low);
            time
        });
        time(&mut |list, id, _| timed(|| list.select(id)));
        time(&mut |list, _, at| timed(|| _ = black_box(list.screen(at % (shown - SCREEN)))));
    });
    times
}

const ALL_ROWS: [&str; 8] = [
    "create",
    "replace with the same",
    "a filter text that keeps all",
    "a filter text that hides all",
    "update every tenth",
    "append 1,000",
    "replace with others",
    "clear",
];

/// The best of three, or the one time of a million rows.
fn all_rows<L: List>(count: usize) -> Vec<Duration> {
    let (mut best, shown) = (vec![Duration::MAX; ALL_ROWS.len()], count / 4 * 3);
    let tenths: Vec<_> = (0..count).step_by(10).map(|at| (at as u64, at)).collect();
    let mut round = |list: &mut L| {
        let mut times = best.iter_mut();
        let mut time = |list: &mut L, shown, todos, f: &dyn Fn(&mut L, Vec<Todo>)| {
            let best = times.next().unwrap();
            *best = timed(|| f(list, todos)).min(*best);
            expect_shown(shown);
        };
        time(list, shown, todos(0..count), &L::replace);
        time(list, shown, todos(0..count), &L::replace);
        time(list, shown, vec![], &|list, _| list.search("to"));
        time(list, 0, vec![], &|list, _| list.search("none"));
        list.search("");
        time(list, shown, vec![], &|list, _| {
            list.edit(&tenths, |it| it.title.push('!'))
        });
        time(list, shown + 750, todos(count..count + 1000), &L::append);
        time(list, shown, todos(2 * count..3 * count), &L::replace);
        time(list, 0, vec![], &L::replace);
    };
    let rounds = if count < 1_000_000 { 3 } else { 1 };
    (0..rounds).for_each(|_| L::with(&mut round));
    best
}

const MOUNTS: [&str; 4] = ["create", "replace with others", "clear", "all three"];

/// What the list is set to, to create, replace and clear it.
fn three_lists(count: usize) -> [Vec<Todo>; 3] {
    [0..count, count..2 * count, 0..0].map(todos)
}

fn mounts(mounting: Mounting, count: usize) -> Vec<Duration> {
    let mut times = Vec::new();
    mounting(&mut |replace| {
        for todos in three_lists(count) {
            let shown = todos.len();
            times.push(timed(|| replace(todos)));
            expect_shown(shown);
        }
    });
    times.push(times.iter().sum());
    times
}

/// The best of seven, taken in turns. Each is on a new thread, so that no library has room left over.
fn compare_mounts(count: usize) {
    let mut columns = MOUNTINGS.map(|it| (format!("{}, {count}", it.0), vec![Duration::MAX; 4]));
    for _ in 0..7 {
        for ((_, mounting), (_, best)) in MOUNTINGS.into_iter().zip(&mut columns) {
            let times = std::thread::spawn(move || mounts(mounting, count)).join();
            (best.iter_mut().zip(times.unwrap())).for_each(|(best, time)| *best = time.min(*best));
        }
    }
    table("ms", &MOUNTS, 1000.0, &columns);
    let [ours @ .., (_, peer)] = &columns;
    for (name, times) in ours {
        println!(
            "{name}: {:.2} of sycamore's time",
            times[3].div_duration_f64(peer[3])
        );
    }
}

fn once(name: &str, count: usize) {
    match MOUNTINGS.iter().find(|it| it.0 == name) {
        Some(&(_, mounting)) => _ = mounts(mounting, count),
        None if name == "views" => Ours::with(&mut |list| {
            for todos in three_lists(count) {
                let shown = todos.iter().filter(|todo| !todo.done).count();
                list.replace(todos);
                expect_shown(shown);
            }
        }),
        None => panic!("no list is called `{name}`"),
    }
}

fn table(head: &str, names: &[&str], unit: f64, columns: &[(String, Vec<Duration>)]) {
    let heads: Vec<&str> = columns.iter().map(|column| column.0.as_str()).collect();
    println!(
        "| {head} | {} |\n| --- |{}",
        heads.join(" | "),
        " ---: |".repeat(heads.len())
    );
    for (at, name) in names.iter().enumerate() {
        let cell = |column: &(String, Vec<Duration>)| format!("{:.1}", micros(column.1[at]) / unit);
        println!(
            "| {name} | {} |",
            columns.iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
    }
    println!();
}

fn column<L: List>(count: usize, times: fn(usize) -> Vec<Duration>) -> (String, Vec<Duration>) {
    (format!("{}, {count}", L::NAME), times(count))
}

fn main() {
    let args = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        [] => compare_changes(false),
        [Ours::NAME] => return compare_changes(true),
        ["mounts"] => {}
        ["once", name, rows] => return once(name, rows.parse().expect("ROWS is a number")),
        _ => panic!("usage: lists [composables | mounts | once NAME ROWS]"),
    }
    compare_mounts(100_000);
}

fn compare_changes(is_alone: bool) {
    let mut columns =
        Vec::from([1_000, 100_000].map(|count| column::<Ours>(count, one_row::<Ours>)));
    if !is_alone {
        columns.extend(
            [1_000, 100_000]
                .map(|count| column::<FuturesSignals>(count, one_row::<FuturesSignals>)),
        );
        columns.extend(
            [1_000, 100_000]
                .map(|count| column::<ReactiveStores>(count, one_row::<ReactiveStores>)),
        );
    }
    table("µs", &ONE_ROW, 1.0, &columns);

    let mut columns =
        Vec::from([100_000, 1_000_000].map(|count| column::<Ours>(count, all_rows::<Ours>)));
    if !is_alone {
        columns.push(column::<FuturesSignals>(
            100_000,
            all_rows::<FuturesSignals>,
        ));
        columns.push(column::<ReactiveStores>(
            100_000,
            all_rows::<ReactiveStores>,
        ));
    }
    table("ms", &ALL_ROWS, 1000.0, &columns);
}
