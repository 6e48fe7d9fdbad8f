//! The window's hooks in Chromium, under events that the browser itself makes.

#![cfg(all(target_family = "wasm", target_os = "unknown", feature = "web"))]

#[path = "../browser/page.rs"]
mod page;
mod stage;

mod dark_mode;
mod event_listener;
mod geolocation;
mod intersection_observer;
mod media_query;
mod mouse_position;
mod window_size;
