use composables::prelude::*;

fn use_counter() {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    use_counter();
}
