//! The storage hooks.
