//! Compiles the programs in `docs/hosts.md`, which need crates that the library does not.

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/hosts.md")]
pub struct Hosts;
