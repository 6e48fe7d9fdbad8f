//! The state hooks.
