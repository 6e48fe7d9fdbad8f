//! The window's hooks under a host that is not a browser.

#![cfg(not(target_family = "wasm"))]

mod breakpoints;
mod dark_mode;
mod host_window;
#[cfg(feature = "web")]
mod inert;
#[cfg(feature = "storage")]
mod stored_theme;
