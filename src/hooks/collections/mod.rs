//! Keyed lists in which a change costs what it changes.
//!
//! A row lives in a numbered *slot*. The collection, and each view derived from it, is a *level*: an
//! order of some of those slots. A level posts a notice for each slot that changes to the inbox of
//! each level above it, and one of those works through its inbox when it is read, or else when
//! effects run. Only `store.rs`, `stages.rs`, `row_items.rs` and the public files know the types of
//! keys and items.

mod alarms;
mod busy;
mod changes;
mod collection;
mod derived;
mod deriving;
mod inbox;
mod level;
mod order;
mod reading;
mod root;
mod row_items;
mod rows;
mod selection;
mod slots;
mod stages;
mod store;
mod sum;
mod tracker;
mod upkeep;

pub use changes::Change;
pub use collection::{Collection, use_collection};
pub use reading::ReadCollection;
pub use selection::{Selection, use_selection};
