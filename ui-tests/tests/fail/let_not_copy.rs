use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let name = String::new();
    expose! { let name: String }
}

fn main() {
    let _ = use_counter().name;
}
