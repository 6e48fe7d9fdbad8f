use composables::prelude::*;

#[composable]
struct Counter {
    count: i32,
}

fn main() {
    let _ = Counter { count: 0 }.count;
}
