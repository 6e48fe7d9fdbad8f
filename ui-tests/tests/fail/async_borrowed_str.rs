use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn load(url: &str) = async |url| drop(url.len()) }
}

fn main() {
    let counter = use_counter();
    counter.load("a");
}
