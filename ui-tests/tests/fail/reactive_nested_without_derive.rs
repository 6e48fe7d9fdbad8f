use composables::prelude::*;

struct Address;

#[derive(Reactive)]
struct User {
    #[reactive(nested)]
    address: Address,
}

fn main() {}
