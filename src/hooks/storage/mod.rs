//! Values that outlive the program.
//!
//! The hook leases an `entry`, the one live value of a key, from the app's `registry`. An entry
//! hands its changes to a `shelf`, which remembers each until its `backend` has saved it.

mod backend;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[path = "browser.rs"]
mod platform;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[path = "folder/mod.rs"]
mod platform;

mod entry;
mod error;
mod json;
mod local_storage;
mod location;
mod registry;
mod shelf;

pub use error::StorageError;
pub use local_storage::{LocalStorage, use_local_storage};
pub use location::Storage;
