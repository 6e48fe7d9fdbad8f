use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn reset() = async || count.set(0) }
}

fn main() {
    let counter = use_counter();
    counter.reset();
}
