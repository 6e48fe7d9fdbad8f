use composables::prelude::*;

#[composable]
fn counter() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = counter().count.get() + 1;
}
