use composables::prelude::*;

struct Point {
    x: u8,
}

fn main() {
    let _ = to_reactive(signal(Point { x: 0 }));
}
