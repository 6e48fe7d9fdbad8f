#![deny(warnings)]

use composables::prelude::*;

#[composable]
fn use_counter(#[default(1)] step: i32) -> Counter {
    let forgotten = signal(0);
    let mut count = signal(0);
    expose! { count: i32, #[deprecated = "use `count`"] old: i32 = count }
}

#[composable]
#[must_use]
fn use_result() -> Option<Outcome> {
    "1".parse::<u8>();
    Some(expose! {})
}

#[composable]
#[deprecated]
fn use_old(#[default(1)] _step: i32) {}

fn main() {
    let view = use_counter();
    use_counter().old.get();
    use_result();
    use_old();
    use_old_with(OldOptions::new());
}
