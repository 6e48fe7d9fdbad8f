use composables::prelude::*;

#[composable]
fn use_step(#[default(1, 2)] step: u8) -> u8 {
    step
}

fn main() {
    use_step();
}
