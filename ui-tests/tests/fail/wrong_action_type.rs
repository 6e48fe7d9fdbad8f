use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let add = |n: &str| println!("{n}");
    expose! { fn add(n: i32) }
}

fn main() {
    use_counter().add(1);
}
