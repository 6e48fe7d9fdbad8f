//! What the macros' expansions do. What they must refuse to compile is in `ui-tests`.

#![deny(warnings, missing_docs, clippy::pedantic)]

mod functions;
mod options;
mod reactive;
mod stores;
mod test_attribute;
mod views;
