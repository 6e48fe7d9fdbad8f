use composables::prelude::*;

#[derive(Reactive)]
struct Address {
    city: String,
}

#[derive(Reactive)]
struct User {
    #[reactive(nested)]
    home: Option<Address>,
}

fn main() {
    reactive(User { home: None }).home.set(None);
}
