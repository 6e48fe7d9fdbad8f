use super::readings::use_pointer_reading;
use crate::prelude::*;

/// Where the mouse, pen or finger is, from the window's top left corner.
///
/// In a browser that is the viewport's corner, in CSS pixels, however the page is scrolled. Another
/// host reports through [`HostWindow`](super::HostWindow). The position is `(0, 0)` until the pointer
/// is first seen.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let MousePosition { x, y, .. } = use_mouse_position();
///
/// HostWindow::current().set_pointer(30, 12);
/// assert_eq!((x.get(), y.get()), (30.0, 12.0));
/// # });
/// ```
#[composable(eq)]
pub fn use_mouse_position() -> MousePosition {
    let position = use_pointer_reading().follow();
    expose! {
        //! Where the pointer is. Made by [`use_mouse_position`].

        /// The distance from the left edge.
        x: f64 = computed(move || position.get().0),
        /// The distance from the top edge.
        y: f64 = computed(move || position.get().1),
    }
}
