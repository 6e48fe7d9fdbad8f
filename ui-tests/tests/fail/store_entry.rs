use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, #[store] fn use_feed() = || {} }
}

fn main() {
    let counter = use_counter();
    counter.use_feed();
}
