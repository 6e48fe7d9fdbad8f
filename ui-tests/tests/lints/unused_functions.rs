//! An unused function is reported once. Entries and options that nobody uses are not.

#![deny(dead_code)]

use composables::prelude::*;

#[composable]
fn use_never() -> Never {
    expose! { count: i32 = signal(0) }
}

#[store]
fn use_unshared() -> Unshared {
    expose! { count: i32 = signal(0) }
}

#[composable]
fn use_neither_form(#[default(1)] _step: i32) {}

#[composable]
fn use_short_form(#[default(1)] start: i32) -> Short {
    expose! { count: i32 = signal(start), fn reset() = || {} }
}

#[composable]
fn use_long_form(#[default(1)] _step: i32) {}

#[derive(Reactive)]
struct Point {
    x: i32,
}

fn main() {
    use_short_form();
    use_long_form_with(LongFormOptions::new());
    let _ = reactive(Point { x: 0 });
}
