use composables::prelude::*;

#[composable]
fn use_counter(#[default = 1] start: i32) -> Counter {
    let count = signal(start);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
