use composables::prelude::*;

#[composable(stand_in, eq)]
fn use_fake() -> ui_tests_renamed::Auth {
    expose! {}
}

fn main() {
    use_fake();
}
