use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn show<T: ToString>(value: T) = |value| drop(value.to_string()) }
}

fn main() {
    let counter = use_counter();
    counter.show(1);
}
