use composables::prelude::*;

#[store]
fn use_counter(start: i32) -> Counter {
    let count = signal(start);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter(1).count.get();
}
