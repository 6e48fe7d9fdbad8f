use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, get double() -> i32 = move || count.get() * 2 }
}

fn main() {
    let counter = use_counter();
    counter.double();
}
