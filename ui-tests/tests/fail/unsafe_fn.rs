use composables::prelude::*;

#[composable]
unsafe fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = unsafe { use_counter() }.count.get();
}
