use composables::prelude::*;

fn use_clicks() -> Signal<i32> {
    signal(0)
}

fn main() {
    use_model(use_clicks as fn() -> Signal<i32>);
}
