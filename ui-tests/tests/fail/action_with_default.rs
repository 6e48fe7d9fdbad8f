use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn add(#[default(1)] n: i32) = move |n| count.set(n) }
}

fn main() {
    let counter = use_counter();
    counter.add();
}
