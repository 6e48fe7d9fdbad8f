use composables::prelude::*;

#[composable]
fn use_counter(#[default(1)] step: i32, start: i32) -> Counter {
    let count = signal(start + step);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter(1).count.get();
    use_counter_with(1, CounterOptions::new().step(2));
}
