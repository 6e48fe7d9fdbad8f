use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, double: i32 }
}

fn main() {
    let _ = use_counter().double.get();
}
