use composables::prelude::*;

#[derive(Reactive)]
enum Theme {
    Light,
}

fn main() {
    reactive(Theme::Light).set(Theme::Light);
}
