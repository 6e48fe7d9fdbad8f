//! The smallest useful page: a signal, a computed, an effect and a click.

use composables::prelude::*;
use wasm_benches::{on_click, show};

fn main() {
    let app = App::new();
    app.run(|| {
        let count = signal(0);
        let double = computed(move || count.get() * 2);
        effect(move || show(double.get()));
        on_click(move || count.update(|n| *n += 1));
    });
    std::mem::forget(app);
}
