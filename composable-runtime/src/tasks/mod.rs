//! Local tasks, the app's clock, and the ways a host drives them.

pub(crate) mod clock;
pub(crate) mod driver;
mod hosts;
mod mailbox;
pub(crate) mod remote;
pub(crate) mod sleep;
pub(crate) mod task;

/// All that differs between a browser and other hosts.
#[cfg_attr(
    all(target_family = "wasm", target_os = "unknown"),
    path = "browser.rs"
)]
#[cfg_attr(
    not(all(target_family = "wasm", target_os = "unknown")),
    path = "native.rs"
)]
pub(crate) mod platform;
