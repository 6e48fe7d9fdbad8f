//! `use_local_storage`, on real files.

#![cfg(all(feature = "storage", not(target_family = "wasm")))]

mod evolving;
mod failures;
mod folder;
mod format;
mod processes;
mod sharing;
