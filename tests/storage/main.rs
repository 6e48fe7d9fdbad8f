//! `use_local_storage`, on real files.

#![cfg(all(feature = "storage", not(target_family = "wasm")))]

/// The derives of a stored type.
macro_rules! stored {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

mod batches;
mod debounce;
#[cfg(unix)]
mod editors;
mod evolving;
mod failures;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod file_systems;
mod folder;
#[cfg(feature = "watch")]
mod follow;
mod format;
mod large;
#[cfg(unix)]
mod links;
mod merge;
mod migrate;
mod model;
mod outside;
mod panics;
mod processes;
mod read_back;
mod release;
mod salvage;
mod session;
mod sharing;
mod swallowed;
mod together;
mod unknown;
mod variants;
