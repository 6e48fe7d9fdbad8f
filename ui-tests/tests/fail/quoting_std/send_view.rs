use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn send(_: impl Send) {}

fn main() {
    send(use_counter());
}
