//! The portable hooks, on the virtual clock.

#![cfg(not(target_family = "wasm"))]

mod batches;
mod comparing;
mod debounce;
mod event_bus;
mod form;
mod form_checks;
mod form_editing;
mod form_loops;
mod form_model;
mod form_rechecks;
mod form_rows;
mod form_saving;
mod history;
mod infinite;
mod infinite_model;
mod keyed;
mod messages;
mod nan;
mod now;
mod paced_watch;
mod pagination;
#[path = "../runtime/panic_of.rs"]
mod panic_of;
mod probe;
mod reducer;
mod request;
mod request_call;
mod request_mixes;
mod request_model;
mod request_mutate;
mod request_options;
mod resource;
mod scale;
mod search;
mod state;
mod stream;
mod throttle;
mod timers;
