use composables::prelude::*;

#[composable(eq)]
fn use_count() -> Signal<u8> {
    signal(0)
}

fn main() {
    let _ = use_count().get();
}
