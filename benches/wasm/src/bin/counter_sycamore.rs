//! `counter.rs` on sycamore-reactive.

use sycamore_reactive::{create_effect, create_root, create_selector, create_signal};
use wasm_benches::{on_click, show};

fn main() {
    _ = create_root(|| {
        let count = create_signal(0);
        let double = create_selector(move || count.get() * 2);
        create_effect(move || show(double.get()));
        on_click(move || count.update(|n| *n += 1));
    });
}
