//! The hooks that only a browser can feed. Anywhere else they compile, and nothing happens.
//!
//! So natively an example here stops at its first hidden `return; // In a browser: ..`.
//! `scripts/test-browser` runs it to its end in Chromium, with that comment's code for the `return`.

mod click_outside;
mod click_start;
mod dom_target;
mod draggable;
mod drop_zone;
mod element_bounds;
mod element_size;
mod event_listener;
mod event_type;
mod fullscreen;
mod fullscreen_switch;
mod geo_position;
mod geolocation;
mod hover;
mod intersection_observer;
mod listen;
mod media_query;
mod move_watch;
mod position_watch;
mod resize_watch;
mod tree;

pub use click_outside::{
    ClickOutsideHandler, ClickOutsideOptions, use_click_outside, use_click_outside_with,
};
pub use dom_target::DomTarget;
pub use draggable::*;
pub use drop_zone::*;
pub use element_bounds::*;
pub use element_size::*;
pub use event_listener::*;
pub use event_type::EventType;
pub use fullscreen::*;
pub use fullscreen_switch::FullscreenError;
pub use geo_position::{GeoPosition, GeolocationError};
pub use geolocation::*;
pub use hover::*;
pub use intersection_observer::*;
pub use media_query::*;
