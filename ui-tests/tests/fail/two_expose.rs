use composables::prelude::*;

#[composable]
fn use_counter(fixed: bool) -> Counter {
    if fixed {
        return expose! { count: i32 = computed(|| 0) };
    }
    let count = signal(0);
    expose! { count: i32 }
}

fn main() {
    let _ = use_counter(true).count.get();
}
