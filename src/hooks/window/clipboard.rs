use std::time::Duration;

use super::HostError;
use super::host_clipboard::use_host_clipboard;
use crate::hooks::shared::Timer;
use crate::prelude::*;

/// Copies text to the clipboard, and reads it.
///
/// A browser needs no set-up, but may refuse outside a click or a key press, so call `copy` and
/// `read` from its handler. Another host is asked through [`HostWindow`](super::HostWindow), where a
/// test can play it.
///
/// ```
/// # use composables::{hooks::*, prelude::*, testing::advance};
/// # use std::time::Duration;
/// # composables::testing::app().run(|| {
/// let window = HostWindow::current();
/// window.fill_clipboard("");
///
/// let clipboard = use_clipboard();
/// clipboard.copy("cargo add composables");
/// assert_eq!(window.clipboard(), "cargo add composables");
/// assert!(clipboard.copied.get());
///
/// advance(Duration::from_secs(2));
/// assert!(!clipboard.copied.get());
/// # });
/// ```
#[composable(eq)]
pub fn use_clipboard(
    /// How long `copied` stays true. The default is 1.5 seconds.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # HostWindow::current().fill_clipboard("");
    /// let clipboard = use_clipboard_with(ClipboardOptions::new().copied_for(Duration::from_secs(5)));
    /// clipboard.copy("text");
    /// advance(Duration::from_secs(4));
    /// assert!(clipboard.copied.get());
    /// # });
    /// ```
    #[default(Duration::from_millis(1500))]
    copied_for: Duration,
) -> Clipboard {
    let host = use_host_clipboard();
    let (copied, error, timer) = (signal(false), signal(None), Timer::new());
    let (scope, latest) = (Scope::current(), stored(0_u64));
    let copy = move |text| {
        latest.update(|latest| *latest += 1);
        let this = latest.get();
        host.write(text, move |outcome| {
            if !scope.is_disposed() && latest.get() == this {
                copied.set(outcome.is_ok());
                match outcome {
                    Ok(()) => timer.start(copied_for, move || copied.set(false)),
                    Err(_) => timer.cancel(),
                }
                error.set(outcome.err());
            }
        });
    };
    expose! {
        //! The way to the clipboard. Made by [`use_clipboard`].

        /// True for a moment after the latest `copy` has succeeded.
        copied: bool,
        /// Why the last `copy` or `read` failed, until one succeeds.
        error: Option<HostError>,
        /// Puts `text` on the clipboard, exactly. The host is asked within this call, and goes on
        /// even if the scope ends, as that of a menu does.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// HostWindow::current().refuse_clipboard();
        /// let clipboard = use_clipboard();
        /// clipboard.copy("text");
        /// assert_eq!(clipboard.error.get(), Some(HostError::PermissionDenied));
        /// # });
        /// ```
        fn copy(text: impl Into<String>),
        /// The text on the clipboard. A browser may first ask the user.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().block_on(async {
        /// HostWindow::current().fill_clipboard("from elsewhere");
        /// assert_eq!(use_clipboard().read().await.unwrap(), "from elsewhere");
        /// # });
        /// ```
        async fn read() -> Result<String, HostError> = async move || {
            let outcome = host.read().await;
            error.set(outcome.as_ref().err().cloned());
            outcome
        },
    }
}
