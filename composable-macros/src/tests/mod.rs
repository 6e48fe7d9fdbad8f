//! Tests of the tokens that come out. What they do is tested in the `composables` crate.

mod half_typed;
mod mangled;
mod snapshots;
