use super::readings::use_size_reading;
use crate::prelude::*;

/// The size of the window's content.
///
/// In a browser that is the viewport with its scroll bars, in CSS pixels. Another host reports
/// through [`HostWindow`](super::HostWindow), and the size is zero until it does.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let WindowSize { width, height, .. } = use_window_size();
/// let landscape = computed(move || width.get() > height.get());
///
/// HostWindow::current().set_size(1280, 720);
/// assert!(landscape.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_window_size() -> WindowSize {
    let size = use_size_reading().follow();
    expose! {
        //! The size of the window's content. Made by [`use_window_size`].

        /// The width of the content.
        width: f64 = computed(move || size.get().0),
        /// The height of the content.
        height: f64 = computed(move || size.get().1),
    }
}
