//! Collections and selections.

#![cfg(not(target_family = "wasm"))]

mod costs;
mod endings;
mod model;
mod nested;
mod nested_model;
#[path = "../runtime/panic_of.rs"]
mod panic_of;
#[path = "../runtime/probes.rs"]
#[allow(dead_code, reason = "nothing here is noisy")]
mod probes;
mod reading;
mod rows;
mod selection;
mod views;
mod writing;

use composables::hooks::{Collection, use_collection};

type Pairs = Collection<u32, (u32, i32)>;

/// Rows of a key and a value.
fn pairs(items: impl IntoIterator<Item = (u32, i32)>) -> Pairs {
    use_collection(|it: &(u32, i32)| it.0, items)
}

/// Logs what `read` gives, now and whenever an effect on it wakes.
fn show<T: std::fmt::Debug>(read: impl Fn() -> T + 'static) {
    composables::effect(move || probes::log(format!("{:?}", read())));
}
