use composables::prelude::*;

#[composable]
fn use_counter<T: 'static>(start: T) -> Counter {
    let count = signal(start);
    expose! { count: T }
}

fn main() {
    let _ = use_counter(1).count.get();
}
