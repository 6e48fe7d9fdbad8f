//! Runs [`composables`] in a terminal, under [`ratatui`] and crossterm.
//!
//! A [`Host`] takes over the terminal. Your loop draws, and then sleeps until a key comes or the
//! app has something new to show.
//!
//! ```no_run
//! use composables::{hooks::*, prelude::*};
//! use composables_ratatui::Host;
//!
//! fn main() -> std::io::Result<()> {
//!     let app = App::new();
//!     let (count, quit) = app.run(|| (signal(0), signal(false)));
//!     app.run(|| {
//!         use_hotkey("up", move || count.update(|n| *n += 1));
//!         use_hotkey("ctrl+c", move || quit.set(true));
//!     });
//!
//!     let mut host = Host::open(app)?;
//!     while !quit.get() {
//!         host.draw(|frame| frame.render_widget(count.get().to_string(), frame.area()))?;
//!         host.wait()?;
//!     }
//!     Ok(())
//! }
//! ```
//!
//! The host feeds the window's hooks with the terminal's size, keys, focus and pointer, and shows
//! their title and copies their text. `docs/ratatui.md` in the repository is the manual.

mod bell;
mod emulator;
mod host;
mod input;
mod keyboard;
mod modes;
mod options;
mod tty;

pub use host::Host;
pub use options::Options;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/ratatui.md")]
mod manual {}
