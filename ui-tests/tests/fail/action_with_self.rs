use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { fn reset(&self) = move || count.set(0) }
}

fn main() {
    use_counter().reset();
}
