use super::readings::use_dark_reading;
use super::theme_choice::use_theme_choice;
#[cfg(feature = "storage")]
use crate::hooks::StorageError;
use crate::prelude::*;

/// Whether to draw in dark colours: as the system does, until the user chooses.
///
/// An app has one choice, which every call shares. A browser tells the system's theme by itself.
/// Another host reports it through [`HostWindow`](super::HostWindow), and it is light until then.
/// With the feature `storage`, the option `storage_key` keeps the choice for the next start.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// HostWindow::current().set_dark(true);
/// let theme = use_dark_mode();
/// assert!(theme.is_dark.get());
///
/// theme.toggle();
/// assert!(!theme.is_dark.get());
///
/// theme.follow_system();
/// assert!(theme.is_dark.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_dark_mode(
    /// The key under which [`use_local_storage`](crate::hooks::use_local_storage) keeps the app's
    /// choice, for as long as this call lasts. An empty key keeps nothing. Needs the feature
    /// `storage`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # composables::testing::app().run(|| {
    /// let theme = use_dark_mode_with(DarkModeOptions::new().storage_key("dark"));
    /// theme.toggle();
    /// assert_eq!(use_local_storage("dark", None).value.get(), Some(true));
    /// # });
    /// ```
    #[cfg(feature = "storage")]
    #[default("")]
    storage_key: impl Into<String>,
) -> DarkMode {
    let system = use_dark_reading().follow();
    let choice = use_theme_choice().value;
    let is_dark = computed(move || choice.get().unwrap_or_else(|| system.get()));
    expose! {
        //! The theme, and the ways to choose it. Made by [`use_dark_mode`].

        /// The user's choice, or else the system's.
        is_dark: bool,
        /// What the user chose, or `None` while the system decides.
        choice: Option<bool>,
        /// Why the choice could not be read or saved under this call's `storage_key`.
        #[cfg(feature = "storage")]
        storage_error: Option<StorageError> = match storage_key.into().as_str() {
            "" => None.into(),
            key => use_theme_choice().keep_in(key),
        },
        /// Chooses the opposite of what is showing.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let theme = use_dark_mode();
        /// theme.toggle();
        /// assert!(theme.is_dark.get());
        /// # });
        /// ```
        fn toggle() = move || choice.set(Some(!is_dark.get())),
        /// Chooses dark or light.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let theme = use_dark_mode();
        /// theme.set(false);
        /// assert_eq!(theme.choice.get(), Some(false));
        /// # });
        /// ```
        fn set(dark: bool) = move |dark| choice.set(Some(dark)),
        /// Forgets the choice.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let theme = use_dark_mode();
        /// theme.set(true);
        /// theme.follow_system();
        /// assert_eq!(theme.choice.get(), None);
        /// # });
        /// ```
        fn follow_system() = move || choice.set(None),
    }
}
