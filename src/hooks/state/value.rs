use crate::prelude::*;

/// A value and its setter, as two things to hand out separately. The setter is a `Copy` closure.
///
/// ```
/// use composables::{hooks::use_state, prelude::*};
///
/// App::new().run(|| {
///     let (page, set_page) = use_state(1);
///     set_page(2);
///     assert_eq!(page.get(), 2);
/// });
/// ```
#[composable]
pub fn use_state<T: PartialEq + 'static>(initial: T) -> (ReadSignal<T>, impl Fn(T) + Copy) {
    let value = signal(initial);
    (value.readonly(), move |new| value.set(new))
}
