use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(String::new());
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter().count.get() + 1;
}
