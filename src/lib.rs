//! Reusable reactive logic.
