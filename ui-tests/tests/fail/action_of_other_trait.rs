use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn show(value: impl ToString) = |value| drop(value.to_string()) }
}

fn main() {
    let counter = use_counter();
    counter.show(1);
}
