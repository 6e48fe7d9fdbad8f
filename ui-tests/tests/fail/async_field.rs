use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async total: i32 = count }
}

fn main() {
    let counter = use_counter();
    let _ = counter.total.get();
}
