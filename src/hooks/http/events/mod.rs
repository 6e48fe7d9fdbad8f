//! Server-sent events.

mod event;
mod event_source;
mod listener;
mod options;
mod parser;

pub use event::ServerEvent;
pub use event_source::*;
pub use options::EventSourceOptions;
