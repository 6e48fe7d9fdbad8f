use composables::prelude::*;

fn main() {
    App::new().run(|| ui_tests_renamed::use_auth().token);
}
