use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn load(page: u8) = async |page| page.pow(2) }
}

fn main() {
    let _ = use_counter().count.get() + 1;
    let _ = async { use_counter().load(1).await };
}
