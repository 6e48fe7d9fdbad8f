use composables::prelude::*;

#[store]
fn user_count() -> Counter {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = user_count().count.get();
}
