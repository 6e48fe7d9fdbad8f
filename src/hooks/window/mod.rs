//! Hooks that follow the window: its pointer, size and theme anywhere, and the DOM in a browser.

mod breakpoints;
mod dark_mode;
#[cfg(any(feature = "web", all(target_family = "wasm", target_os = "unknown")))]
mod dom;
mod host_window;
mod mouse_position;
mod reading;
#[cfg_attr(
    all(target_family = "wasm", target_os = "unknown"),
    path = "sensors/browser.rs"
)]
#[cfg_attr(
    not(all(target_family = "wasm", target_os = "unknown")),
    path = "sensors/native.rs"
)]
mod sensors;
mod theme_choice;
#[cfg(feature = "web")]
mod web;
mod window_size;

pub use breakpoints::*;
pub use dark_mode::*;
pub use host_window::*;
pub use mouse_position::*;
#[cfg(feature = "web")]
pub use web::*;
pub use window_size::*;
