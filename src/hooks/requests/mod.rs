//! Async work with its loading and error states.

pub(super) mod attempts;
mod machine;
mod mutator;
pub(super) mod options;
mod outcome;
mod pacing;
mod parts;
mod progress;
mod request;
mod resource;
mod run;
mod runner;
mod search;
mod successor;
mod time_limit;

pub use options::RequestOptions;
pub use pacing::Overlap;
pub use request::*;
pub use resource::*;
pub use search::*;
pub use time_limit::TimeLimit;
