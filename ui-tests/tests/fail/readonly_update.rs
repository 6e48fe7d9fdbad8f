use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    use_counter().count.update(|count| *count += 1);
}
