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
#[composable(eq)]
pub fn use_toggle(initial: bool) -> Toggle {
    let value = signal(initial);

    expose! {
        //! A flag and the ways to change it. Made by [`use_toggle`].

        /// The flag.
        value: bool,
        /// Flips the flag.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let menu = use_toggle(false);
        /// menu.toggle();
        /// assert!(menu.value.get());
        /// # });
        /// ```
        fn toggle() = move || value.set(!value.get()),
        /// Sets the flag.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let menu = use_toggle(false);
        /// menu.set(true);
        /// assert!(menu.value.get());
        /// # });
        /// ```
        fn set(on: bool) = move |on| value.set(on),
    }
}
