use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn load() -> impl Future<Output = u8> = || async { 1 } }
}

fn main() {
    let counter = use_counter();
    counter.load();
}
