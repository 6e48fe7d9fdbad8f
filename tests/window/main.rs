//! The window's hooks under a host that is not a browser.

#![cfg(not(target_family = "wasm"))]

mod breakpoints;
mod clipboard;
mod dark_mode;
mod host_window;
mod hotkey;
#[cfg(feature = "web")]
mod inert;
mod keys;
mod layouts;
#[cfg(feature = "storage")]
mod stored_theme;
mod text_box;
mod title;
mod url_param;
