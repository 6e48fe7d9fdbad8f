use composables::prelude::*;

#[composable(stand_in)]
fn use_fake() -> ui_tests_renamed::Auth {
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    use_fake();
}
