//! The reactive runtime.
