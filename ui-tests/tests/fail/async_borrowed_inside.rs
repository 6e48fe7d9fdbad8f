use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn load(ids: Option<&[u8]>) = async |_| {} }
}

fn main() {
    let counter = use_counter();
    counter.load(None);
}
