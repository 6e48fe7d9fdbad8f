use composables::prelude::*;

#[composable(crate = "composables")]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
