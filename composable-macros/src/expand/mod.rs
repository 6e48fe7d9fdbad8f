//! From a description of what the user wrote to the tokens that replace it.
//!
//! Generated items carry the macro's spans, so that no lint blames the user for them. The user's
//! own tokens keep theirs, so that every lint and error about them is reported as usual.

mod builder;
mod callback;
pub(crate) mod composable;
mod debug;
mod entry;
mod expose;
mod forward;
mod identity;
mod method;
mod option;
pub(crate) mod reactive;
mod stand_in;
pub(crate) mod test;
mod view;
