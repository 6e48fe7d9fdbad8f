use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn load<'a>() = async || {} }
}

fn main() {
    let counter = use_counter();
    counter.load();
}
