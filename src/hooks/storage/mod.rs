//! Values that outlive the program.
//!
//! The hook leases an `entry`, the one live value of a key, from the app's `registry`. An entry
//! turns its value into a `change` by its `format`, and hands that to a `shelf`, which remembers
//! it until its `backend` has saved it.

mod backend;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[path = "browser.rs"]
mod platform;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[path = "folder/mod.rs"]
mod platform;

mod change;
mod entry;
mod error;
mod format;
mod json;
mod local_storage;
mod location;
mod memory;
mod registry;
mod session_storage;
mod shelf;

pub use error::StorageError;
pub use local_storage::{
    LocalStorage, LocalStorageOptions, use_local_storage, use_local_storage_with,
};
pub use location::Storage;
pub use session_storage::{use_session_storage, use_session_storage_with};
