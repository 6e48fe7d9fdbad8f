use crate::prelude::*;

/// A flag that can be flipped.
///
/// ```
/// use composables::{hooks::use_toggle, prelude::*};
///
/// App::new().run(|| {
///     let menu = use_toggle(false);
///     menu.toggle();
///     assert!(menu.value.get());
/// });
/// ```
#[composable]
pub fn use_toggle(initial: bool) -> Toggle {
    let value = signal(initial);

    expose! {
        /// The flag.
        value: bool,
        /// Flips the flag.
        fn toggle() = move || value.set(!value.get()),
        /// Sets the flag.
        fn set(on: bool) = move |on| value.set(on),
    }
}
