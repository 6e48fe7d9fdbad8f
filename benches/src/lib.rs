//! The comparison with other Rust signal libraries. `docs/performance.md` has the method.

pub mod libraries;
pub mod lists;
pub mod payloads;
pub mod shapes;
pub mod timing;
