//! Async work with its loading and error states, and the forms that start it.

mod attempts;
mod field;
mod fields;
mod form;
mod outcome;
mod progress;
mod request;
mod resource;
mod runner;
mod search;

pub use attempts::TimeLimit;
pub use field::*;
pub use fields::Fields;
pub use form::*;
pub use request::*;
pub use resource::*;
pub use runner::Overlap;
pub use search::*;
