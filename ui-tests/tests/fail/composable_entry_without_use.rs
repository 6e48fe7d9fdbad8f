use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, #[composable] fn follow() = || {} }
}

fn main() {
    let counter = use_counter();
    counter.follow();
}
