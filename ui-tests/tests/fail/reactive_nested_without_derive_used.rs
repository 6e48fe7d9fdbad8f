use composables::prelude::*;

#[derive(Default)]
struct Address;

#[derive(Reactive, Default)]
struct User {
    age: u8,
    #[reactive(nested)]
    address: Address,
}

fn main() {
    let user = reactive(User::default());
    user.age.set(user.get().age + 1);
}
