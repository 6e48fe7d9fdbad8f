use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, get fn read() -> i32 = async move || count.get() }
}

fn main() {
    let counter = use_counter();
    counter.read();
}
