use composables::prelude::*;

fn main() {
    let _ = reactive(ui_tests_renamed::Profile::default()).secret;
}
