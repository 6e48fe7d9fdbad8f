//! Fields with their rules, and the forms that check and submit them.

mod changes;
mod check;
mod field;
mod fields;
mod form;
mod job;
mod members;
mod options;
mod submission;
mod waiting;

pub use field::Field;
pub use fields::Fields;
pub use form::*;
pub use options::{FieldOptions, use_field, use_field_with};
