use composables::prelude::*;

#[composable]
fn use_counter(#[default((0, 9))] (min, max): (i32, i32)) -> Counter {
    let count = signal(max - min);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
