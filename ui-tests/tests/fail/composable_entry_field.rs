use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, #[composable] let step: u8 = 1 }
}

fn main() {
    let counter = use_counter();
    let _ = counter.step;
}
