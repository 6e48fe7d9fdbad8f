//! Hooks that follow the window: its input, size, theme, title, clipboard and address anywhere, and
//! the DOM in a browser.

mod breakpoints;
mod claims;
mod clipboard;
mod dark_mode;
#[cfg(any(feature = "web", all(target_family = "wasm", target_os = "unknown")))]
use super::shared::dom;
mod host_clipboard;
mod host_error;
mod host_query;
mod host_title;
mod host_window;
mod hotkey;
mod keyboard;
mod keys;
mod mouse_position;
mod online;
mod query_string;
mod reading;
mod readings;
#[cfg_attr(
    all(target_family = "wasm", target_os = "unknown"),
    path = "sensors/browser.rs"
)]
#[cfg_attr(
    not(all(target_family = "wasm", target_os = "unknown")),
    path = "sensors/native.rs"
)]
mod sensors;
mod shared;
mod theme_choice;
mod title;
mod url_param;
mod visibility;
#[cfg(feature = "web")]
mod web;
mod window_focus;
mod window_size;

pub use breakpoints::*;
pub use clipboard::*;
pub use dark_mode::*;
pub use host_error::*;
pub use host_window::*;
pub use hotkey::*;
pub use keyboard::{Keystroke, ShortcutError};
pub use keys::*;
pub use mouse_position::*;
pub use online::*;
pub use title::*;
pub use url_param::*;
pub use visibility::*;
#[cfg(feature = "web")]
pub use web::*;
pub use window_focus::*;
pub use window_size::*;
