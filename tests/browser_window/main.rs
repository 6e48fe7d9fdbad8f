//! The window's hooks in Chromium, under events that the browser itself makes.

#![cfg(all(target_family = "wasm", target_os = "unknown", feature = "web"))]

#[path = "../browser/page.rs"]
mod page;
mod stage;
mod user;

mod click_outside;
mod dark_mode;
mod draggable;
mod drop_zone;
mod element_bounds;
mod element_size;
mod event_listener;
mod fullscreen;
mod geolocation;
mod hover;
mod intersection_observer;
mod media_query;
mod mouse_position;
mod sharing;
mod window_size;
