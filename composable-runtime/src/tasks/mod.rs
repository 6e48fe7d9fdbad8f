//! Local tasks, the app's clock, and the ways a host drives them.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod alarm;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod blocking;
pub(crate) mod call;
pub(crate) mod cause;
pub(crate) mod clock;
pub(crate) mod driver;
mod hosts;
mod mailbox;
pub(crate) mod remote;
pub(crate) mod running;
pub(crate) mod skipping;
pub(crate) mod sleep;
pub(crate) mod task;
pub(crate) mod wait_for;

/// What futures are polled and dropped inside.
#[cfg_attr(
    all(
        feature = "tokio",
        not(all(target_family = "wasm", target_os = "unknown"))
    ),
    path = "tokio.rs"
)]
pub(crate) mod reactor;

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
