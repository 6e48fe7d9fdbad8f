use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn unmount() = || {} }
}

fn main() {
    let _ = use_counter().count.get() + 1;
    use_counter().unmount();
}
