//! Fields with their rules, and the forms that check and submit them.

mod field;
mod fields;
mod form;

pub use field::*;
pub use fields::Fields;
pub use form::*;
