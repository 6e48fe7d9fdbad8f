//! From tokens to a description of what the user wrote.

pub(crate) mod args;
pub(crate) mod body;
pub(crate) mod default;
pub(crate) mod entry;
mod expression;
pub(crate) mod function;
pub(crate) mod lifetimes;
pub(crate) mod option;
pub(crate) mod reactive;
pub(crate) mod returned;
pub(crate) mod shape;
pub(crate) mod signature;
