use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn reset() = || {} }
}

fn main() {
    let counter = use_counter();
    let _ = computed(move || vec![counter]);
}
