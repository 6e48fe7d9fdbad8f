//! Only the function is reported.

#![deny(missing_docs)]

use composables::prelude::*;

#[composable]
pub fn use_counter(#[default(0)] start: i32) -> Counter {
    expose! { count: i32 = signal(start), fn reset() = || {} }
}

fn main() {}
