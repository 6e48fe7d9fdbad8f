use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn reset() = move || async move { count.set(0) } }
}

fn main() {
    let counter = use_counter();
    counter.reset();
}
