use composables::prelude::*;

#[composable]
fn use_counter(#[default(0)] new: i32) -> Counter {
    let count = signal(new);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
