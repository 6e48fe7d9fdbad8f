//! What the macros' expansions do. What they must refuse to compile is in `ui-tests`.

#![deny(warnings, missing_docs, clippy::pedantic)]

mod async_actions;
mod comparing;
mod functions;
mod methods;
mod options;
mod reactive;
mod stores;
mod test_attribute;
mod to_reactive;
mod views;
