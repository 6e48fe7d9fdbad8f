use composables::prelude::*;

#[store]
fn use_counter<T: Default + 'static>() -> Counter<T> {
    let count = signal(T::default());
    expose! { count: T }
}

fn main() {
    let _ = use_counter::<i32>().count.get();
}
