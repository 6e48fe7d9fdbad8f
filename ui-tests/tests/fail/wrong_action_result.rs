use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0_i32);
    expose! { fn read() -> String = move || count.get() }
}

fn main() {
    use_counter().read();
}
