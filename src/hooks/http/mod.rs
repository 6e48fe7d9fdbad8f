//! The http hooks.
