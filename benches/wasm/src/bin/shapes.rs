//! The shapes that `node/compare.mjs` times. `node/shapes.mjs` has the same ones in JavaScript.

use std::cell::Cell;

use composables::prelude::*;
use wasm_bindgen::prelude::*;

thread_local! {
    /// The sum of what effects have read in this round, by which it is checked.
    static SEEN: Cell<i32> = const { Cell::new(0) };
}

/// A graph, and a round of work on it.
#[wasm_bindgen]
pub struct Shape {
    app: App,
    round: Box<dyn Fn()>,
}

#[wasm_bindgen]
impl Shape {
    #[wasm_bindgen(constructor)]
    pub fn new(name: &str) -> Self {
        let app = App::new();
        let round = app.run(|| match name {
            "click" => sweep(click),
            "deep" => sweep(deep),
            "broad" => sweep(broad),
            "diamond" => sweep(diamond),
            "mount" => Box::new(mount_and_unmount),
            _ => panic!("there is no shape called {name}"),
        });
        Self { app, round }
    }

    pub fn round(&self) -> i32 {
        SEEN.set(0);
        self.app.run(&self.round);
        SEEN.get()
    }
}

fn observe(value: ReadSignal<i32>) {
    effect(move || SEEN.set(SEEN.get() + value.get()));
}

/// Builds a graph on one signal. A round writes 1 to 100 to it.
fn sweep(build: fn(Signal<i32>)) -> Box<dyn Fn()> {
    let head = signal(0);
    build(head);
    Box::new(move || (1..=100).for_each(|n| head.set(n)))
}

fn click(head: Signal<i32>) {
    observe(computed(move || head.get() * 2));
}

fn deep(head: Signal<i32>) {
    let first = computed(move || head.get() + 1);
    observe((1..50).fold(first, |last, _| computed(move || last.get() + 1)));
}

fn broad(head: Signal<i32>) {
    for i in 0..50 {
        let first = computed(move || head.get() + i);
        observe(computed(move || first.get() + 1));
    }
}

fn diamond(head: Signal<i32>) {
    let sides = Vec::from_iter((0..5).map(|_| computed(move || head.get() + 1)));
    observe(computed(move || sides.iter().map(|side| side.get()).sum()));
}

fn mount_and_unmount() {
    let counters = Vec::from_iter((1..=100).map(|n| mount(|| click(signal(n)))));
    counters.into_iter().for_each(|counter| counter.unmount());
}

fn main() {}
