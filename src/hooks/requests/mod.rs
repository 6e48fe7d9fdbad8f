//! The requests hooks.
