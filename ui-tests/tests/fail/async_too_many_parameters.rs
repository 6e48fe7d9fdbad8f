use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, async fn load(_: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8) = async |_, _, _, _, _, _, _, _, _, _, _, _, _| {} }
}

fn main() {
    let counter = use_counter();
    let _ = counter.count.get();
}
