//! The window hooks.
