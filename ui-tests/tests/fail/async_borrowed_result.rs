use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn name() -> &str = async || "a" }
}

fn main() {
    let counter = use_counter();
    counter.name();
}
