use super::HostError;
use super::host_title::use_host_title;
use crate::prelude::*;

/// Shows `text`, a constant or a signal, as the window's title until the scope ends.
///
/// The newest call that is still mounted decides, and after the last the window has its own title
/// back. Line breaks and tabs become spaces, and other control characters are left out.
///
/// A browser needs no set-up. Another host is asked through
/// [`HostWindow::on_title`](super::HostWindow::on_title).
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let unread = signal(2);
/// use_title(computed(move || format!("Inbox ({})", unread.get())));
///
/// let dialog = mount(|| use_title("Settings"));
/// unread.set(3);
/// assert_eq!(HostWindow::current().title().unwrap(), "Settings");
///
/// dialog.unmount();
/// assert_eq!(HostWindow::current().title().unwrap(), "Inbox (3)");
/// # });
/// ```
#[composable(eq)]
pub fn use_title(text: impl Into<ReadSignal<String>>) -> WindowTitle {
    let title = use_host_title();
    title.claim(text.into());
    expose! {
        //! A claim on the window's title. Made by [`use_title`].

        /// [`HostError::Unsupported`], while there is no host to show a title.
        error: Option<HostError> =
            computed(move || (!title.has_host()).then_some(HostError::Unsupported)),
    }
}
