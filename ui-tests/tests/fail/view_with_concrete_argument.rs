use composables::prelude::*;

#[composable]
fn use_counter() -> Counter<i32> {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
