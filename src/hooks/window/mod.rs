//! Hooks that follow the window: its pointer, size and theme anywhere, and the DOM in a browser.

mod breakpoints;
mod dark_mode;
#[cfg(any(feature = "web", all(target_family = "wasm", target_os = "unknown")))]
mod dom;
mod host_window;
mod mouse_position;
mod online;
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
mod visibility;
#[cfg(feature = "web")]
mod web;
mod window_focus;
mod window_size;

pub use breakpoints::*;
pub use dark_mode::*;
pub use host_window::*;
pub use mouse_position::*;
pub use online::*;
pub use visibility::*;
#[cfg(feature = "web")]
pub use web::*;
pub use window_focus::*;
pub use window_size::*;
