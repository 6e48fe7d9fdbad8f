//! Counts the instructions of a read and an update through the bridge, and with Dioxus's own signal.
//!
//! Each case runs under callgrind for two lengths, and the difference is divided by the steps.

#![expect(non_snake_case, reason = "that is how Dioxus names components")]

use std::hint::black_box;
use std::process::Command;

use composables::{computed, signal};
use composables_dioxus::use_composable;
use dioxus_core::{Element, NoOpMutations, ScopeId, VNode, VirtualDom, provide_context, use_hook};
use dioxus_signals::{Memo, ReadableExt, Signal, WritableExt};

/// One side's hooks.
trait Side: 'static {
    type Signal: Copy;
    fn use_signals(count: usize) -> &'static [Self::Signal];
    fn use_derived(of: Self::Signal, f: fn(u32) -> u32) -> impl Fn() -> u32;
    fn get(signal: Self::Signal) -> u32;
    fn set(signal: Self::Signal, value: u32);
}

struct Ours;

impl Side for Ours {
    type Signal = composables::Signal<u32>;

    fn use_signals(count: usize) -> &'static [Self::Signal] {
        *use_composable(|| &*Vec::from_iter((0..count).map(|_| signal(0))).leak())
    }

    fn use_derived(of: Self::Signal, f: fn(u32) -> u32) -> impl Fn() -> u32 {
        let derived = use_composable(|| computed(move || f(of.get())));
        move || derived.get()
    }

    fn get(signal: Self::Signal) -> u32 {
        signal.get()
    }

    fn set(signal: Self::Signal, value: u32) {
        signal.set(value);
    }
}

struct Theirs;

impl Side for Theirs {
    type Signal = Signal<u32>;

    fn use_signals(count: usize) -> &'static [Self::Signal] {
        use_hook(|| &*Vec::from_iter((0..count).map(|_| Signal::new(0))).leak())
    }

    fn use_derived(of: Self::Signal, f: fn(u32) -> u32) -> impl Fn() -> u32 {
        let derived = use_hook(|| Memo::new(move || f(*of.read())));
        move || *derived.read()
    }

    fn get(signal: Self::Signal) -> u32 {
        *signal.read()
    }

    fn set(mut signal: Self::Signal, value: u32) {
        signal.set(value);
    }
}

const CASES: [&str; 5] = [
    "A read outside a render",
    "A write, and a render that reads it",
    "The same, for a render that reads 100 signals",
    "A write, a derived value that changes, and a render",
    "A write, and a derived value that stays the same",
];

fn Reader<S: Side>(case: usize) -> Element {
    let signals = S::use_signals(if case == 2 { 100 } else { 1 });
    use_hook(|| provide_context(signals[0]));
    black_box(match case {
        3 => S::use_derived(signals[0], |n| n * 2)(),
        4 => S::use_derived(signals[0], |n| n / u32::MAX)(),
        _ => signals.iter().map(|&signal| S::get(signal)).sum(),
    });
    VNode::empty()
}

fn run<S: Side>(case: usize, steps: u32) {
    let mut dom = VirtualDom::new_with_props(Reader::<S>, case);
    dom.rebuild_in_place();
    dom.render_immediate(&mut NoOpMutations);
    let signal = dom.runtime().has_context(ScopeId::APP).unwrap();
    let renders = |dom: &VirtualDom| dom.in_scope(ScopeId::APP, dioxus_core::generation);
    let before = renders(&dom);
    for step in 1..=steps {
        if case == 0 {
            black_box(S::get(black_box(signal)));
        } else {
            dom.in_runtime(|| S::set(signal, step));
            dom.render_immediate(&mut NoOpMutations);
        }
    }
    let expected = if matches!(case, 0 | 4) { 0 } else { steps };
    assert_eq!(renders(&dom) - before, expected as usize);
}

fn instructions(side: &str, case: usize, steps: u32) -> u64 {
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--callgrind-out-file=/dev/null"])
        .arg(std::env::current_exe().unwrap())
        .args([side, &case.to_string(), &steps.to_string()])
        .output()
        .expect("this needs valgrind");
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{log}");
    let count = log.lines().find_map(|line| line.split_once("Collected :"));
    count.unwrap().1.trim().parse().unwrap()
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let [side, case, steps] = &arguments[..] {
        let run = match side.as_str() {
            "ours" => run::<Ours>,
            _ => run::<Theirs>,
        };
        return run(case.parse().unwrap(), steps.parse().unwrap());
    }
    println!("| Instructions | `composables` | Dioxus's own |\n| --- | --: | --: |");
    for (case, name) in CASES.iter().enumerate() {
        let [ours, theirs] = ["ours", "theirs"]
            .map(|side| (instructions(side, case, 3000) - instructions(side, case, 1000)) / 2000);
        println!("| {name} | {ours} | {theirs} |");
    }
}
