use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn all() -> impl Iterator<Item = u8> = || 0..3 }
}

fn main() {
    let counter = use_counter();
    counter.all();
}
