use super::HostWindow;
use crate::prelude::*;

#[store]
fn use_theme_choice() -> Signal<Option<bool>> {
    signal(None)
}

/// Whether to draw in dark colours: as the system does, until the user chooses.
///
/// An app has one choice, which every call shares. A browser tells the system's theme by itself.
/// Another host reports it through [`HostWindow`], and it is light until then.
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
#[composable]
pub fn use_dark_mode() -> DarkMode {
    let system = HostWindow::current().dark.follow();
    let choice = use_theme_choice();
    let is_dark = computed(move || choice.get().unwrap_or_else(|| system.get()));
    expose! {
        /// The user's choice, or else the system's.
        is_dark: bool,
        /// What the user chose, or `None` while the system decides.
        choice: Option<bool>,
        /// Chooses the opposite of what is showing.
        fn toggle() = move || choice.set(Some(!is_dark.get())),
        /// Chooses dark or light.
        fn set(dark: bool) = move |dark| choice.set(Some(dark)),
        /// Forgets the choice.
        fn follow_system() = move || choice.set(None),
    }
}
