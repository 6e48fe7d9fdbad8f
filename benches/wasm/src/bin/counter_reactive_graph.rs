//! `counter.rs` on reactive_graph, with the effect that needs no executor.

use reactive_graph::computed::Memo;
use reactive_graph::effect::ImmediateEffect;
use reactive_graph::owner::Owner;
use reactive_graph::prelude::*;
use reactive_graph::signal::RwSignal;
use wasm_benches::{on_click, show};

fn main() {
    let owner = Owner::new();
    owner.with(|| {
        let count = RwSignal::new(0);
        let double = Memo::new(move |_| count.get() * 2);
        ImmediateEffect::new_scoped(move || show(double.get()));
        on_click(move || count.update(|n| *n += 1));
    });
    std::mem::forget(owner);
}
