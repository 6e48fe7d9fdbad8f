use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn read() -> String = async move || true }
}

fn main() {
    let counter = use_counter();
    counter.read();
}
