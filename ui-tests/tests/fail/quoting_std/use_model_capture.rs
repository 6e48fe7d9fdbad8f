use composables::prelude::*;

fn main() {
    let start = 1;
    use_model(move || signal(start));
}
