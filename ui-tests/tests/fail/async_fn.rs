use composables::prelude::*;

#[composable]
async fn use_counter() -> Counter {
    let count = signal(async { 0 }.await);
    expose! { count: i32 }
}

fn main() {
    let _ = async { use_counter().await.count.get() };
}
