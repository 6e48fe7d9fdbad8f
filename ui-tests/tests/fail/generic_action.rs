use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = signal(0);
    expose! { count: i32, fn each(f: impl Fn(i32)) = move |f| f(count.get()) }
}

fn main() {
    use_counter().each(|n| println!("{n}"));
}
