use composables::prelude::*;

#[composable]
fn use_counter() -> Counter {
    let count = computed(|| 0_i32);
    expose! { mut count: i32 }
}

fn main() {
    use_counter().count.set(1);
}
