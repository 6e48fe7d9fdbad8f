//! The runtime's rules, through the public API.

#![cfg(not(target_family = "wasm"))]

mod callbacks;
mod context;
mod depth;
mod disposal;
mod effects;
mod feeding;
mod framework;
mod framework_model;
mod handles;
mod inspect;
mod lifecycle;
mod meddling;
mod memory;
mod model;
mod nan;
mod nested_rows;
mod outliving;
mod owning_computeds;
mod panic_of;
mod panics;
mod probes;
mod propagation;
mod reentry;
mod rounds;
mod stores;
mod timing;
mod tiny_ui;
mod warnings;
mod watch;
mod writable;
