use composables::prelude::*;

#[composable]
fn use_counter(#[default([1])] items: impl IntoIterator<Item = i32>) -> Counter {
    let count = signal(items.into_iter().sum());
    expose! { count: i32 }
}

fn main() {
    use_counter_with(CounterOptions::new().items([2]));
}
