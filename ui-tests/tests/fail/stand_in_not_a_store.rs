use composables::prelude::*;

#[composable(stand_in)]
fn use_fake() -> ui_tests_renamed::Greeting {
    let text = signal(String::new());
    expose! { text: String }
}

fn main() {
    use_fake();
}
