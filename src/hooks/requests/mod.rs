//! Async work with its loading and error states.

mod attempts;
mod outcome;
mod progress;
mod request;
mod resource;
mod runner;
mod search;

pub use attempts::TimeLimit;
pub use request::*;
pub use resource::*;
pub use runner::Overlap;
pub use search::*;
