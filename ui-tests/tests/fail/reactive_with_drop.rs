use composables::prelude::*;

#[derive(Reactive)]
struct Login {
    user: String,
    password: String,
}

impl Drop for Login {
    fn drop(&mut self) {
        self.password.clear();
    }
}

fn main() {}
