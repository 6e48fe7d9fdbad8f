//! Fields with their rules, and the forms that check and submit them.

mod changes;
mod check;
mod churn;
mod field;
mod fields;
mod form;
mod gauge;
mod ledger;
mod members;
mod question;
mod rows;
mod save;
mod submission;
mod waiting;

pub use field::*;
pub use fields::Fields;
pub use form::*;
