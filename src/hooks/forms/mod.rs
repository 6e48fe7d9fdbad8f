//! Fields with their rules, and the forms that check and submit them.

mod changes;
mod check;
mod field;
mod fields;
mod form;
mod job;
mod members;
mod submission;
mod waiting;

pub use field::*;
pub use fields::Fields;
pub use form::*;
