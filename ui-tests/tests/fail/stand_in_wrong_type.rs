use composables::prelude::*;

#[composable(stand_in)]
fn use_fake() -> ui_tests_renamed::Auth {
    let user = signal(0);
    expose! { user: i32 }
}

fn main() {
    use_fake();
}
