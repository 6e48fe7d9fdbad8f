//! Async work with its loading and error states, and the forms that start it.

mod attempts;
mod field;
mod fields;
mod form;
mod machine;
mod mutator;
pub(super) mod options;
mod outcome;
mod pacing;
mod parts;
mod progress;
mod request;
mod resource;
mod runner;
mod search;

pub use attempts::TimeLimit;
pub use field::*;
pub use fields::Fields;
pub use form::*;
pub use options::RequestOptions;
pub use pacing::Overlap;
pub use request::*;
pub use resource::*;
pub use search::*;
