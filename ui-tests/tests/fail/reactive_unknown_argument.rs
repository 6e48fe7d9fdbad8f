use composables::prelude::*;

#[derive(Reactive)]
struct User {
    #[reactive(deep)]
    age: u8,
}

fn main() {
    reactive(User { age: 1 }).age.set(2);
}
