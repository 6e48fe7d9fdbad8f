use composables::prelude::*;

#[composable]
fn use_step(#[default] on_step: impl Fn(u8) + 'static) {
    on_step(1);
}

fn main() {
    use_step();
}
