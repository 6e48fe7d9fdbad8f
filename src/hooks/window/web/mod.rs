//! The hooks that only a browser can feed. Anywhere else they compile, and nothing happens.

mod dom_target;
mod event_listener;
mod event_type;
mod geo_position;
mod geolocation;
mod intersection_observer;
mod media_query;
mod position_watch;

pub use dom_target::DomTarget;
pub use event_listener::*;
pub use event_type::EventType;
pub use geo_position::{GeoPosition, GeolocationError};
pub use geolocation::*;
pub use intersection_observer::*;
pub use media_query::*;
