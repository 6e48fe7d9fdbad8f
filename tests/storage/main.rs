//! `use_local_storage`, on real files.

#![cfg(all(feature = "storage", not(target_family = "wasm")))]

mod batches;
mod debounce;
#[cfg(unix)]
mod editors;
mod evolving;
mod failures;
mod folder;
#[cfg(feature = "watch")]
mod follow;
mod format;
mod large;
#[cfg(unix)]
mod links;
mod merge;
mod migrate;
mod outside;
mod processes;
mod read_back;
mod release;
mod salvage;
mod session;
mod sharing;
mod swallowed;
mod together;
mod variants;
