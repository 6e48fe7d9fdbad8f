use composables::prelude::*;

#[composable]
fn use_outer() {
    fn inner() {
        expose! {}
    }
    inner();
}

fn main() {
    use_outer();
}
