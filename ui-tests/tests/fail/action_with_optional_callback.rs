use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn run(then: Option<impl Fn() + 'static>) = |_| {} }
}

fn main() {
    let counter = use_counter();
    counter.run(Some(|| {}));
}
