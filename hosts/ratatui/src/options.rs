/// What [`Host::open_with`](crate::Host::open_with) asks of the terminal. Each is off by default.
///
/// ```no_run
/// # use composables::App;
/// use composables_ratatui::{Host, Options};
///
/// let host = Host::open_with(App::new(), Options::new().mouse(true).paste(true))?;
/// # std::io::Result::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) mouse: bool,
    pub(crate) paste: bool,
    pub(crate) key_releases: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to capture the mouse, for `use_mouse_position` and `Event::Mouse`. The user then needs
    /// Shift to select text.
    pub fn mouse(self, mouse: bool) -> Self {
        Self { mouse, ..self }
    }

    /// Whether pasted text comes as one `Event::Paste`, and not as a key for each character. Either
    /// way it fires no shortcut. Windows cannot tell it from typing.
    pub fn paste(self, paste: bool) -> Self {
        Self { paste, ..self }
    }

    /// Whether to ask for the kitty keyboard protocol, and to be given the events of keys that come
    /// up. Where the terminal has the protocol, `use_keys` then knows what is held, and a shortcut
    /// can tell Ctrl+I from Tab.
    ///
    /// The price is that Ctrl with a letter of another script no longer stands for the Latin letter
    /// in its place.
    pub fn key_releases(self, key_releases: bool) -> Self {
        Self {
            key_releases,
            ..self
        }
    }
}
