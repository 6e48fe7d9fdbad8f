use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = 0_i32;
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
