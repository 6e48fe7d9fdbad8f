//! The time hooks.
