//! Reusable reactive logic as plain functions, for any Rust program.
//!
//! A [composable](macro@composable) is a `use_` function that owns its state, cleans up after
//! itself and returns a read-only view. It needs no UI, and runs under any.
//!
//! ```
//! use composables::prelude::*;
//!
//! #[composable]
//! fn use_volume(#[default(10)] max: u8) -> Volume {
//!     let level = signal(0);
//!     expose! {
//!         level: u8,
//!         muted: bool = computed(move || level.get() == 0),
//!         fn up() = move || level.set(max.min(level.get() + 1)),
//!     }
//! }
//!
//! let app = App::new();
//! let volume = app.mount(use_volume);
//! volume.up();
//! assert!(!volume.muted.get());
//! ```
//!
//! | To | Start at |
//! | --- | --- |
//! | Hold and derive state | [`signal`], [`computed`], [`writable`], [`reactive`], [`stored`] |
//! | React to it | [`effect`], [`watch`], [`batch`], [`after_effects`] |
//! | Package it | [`composable`], [`expose!`], [`callback`] |
//! | Share it | [`store`], [`use_model`], [`provide`] |
//! | Own and end it | [`App`], [`mount`], [`Scope`], [`on_cleanup`] |
//! | Wait for things | [`spawn`], [`async_callback`], [`sleep`], [`wait_for`], [`Signal::remote`] |
//! | Use what is ready-made | [`hooks`] |
//! | Build a reactive data structure | [`tracking`] |
//! | Join a UI framework to it | [`host`] |
//! | Test it | [`testing`], [`App::replace_store`], [`App::inspect`] |
//!
//! The features `http`, `websocket`, `storage` and `web` add hooks, `watch` lets a stored value follow
//! its file, and `tokio` lets tasks await tokio's futures under any host. None is on by default.

#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

// The macros name this crate as users do, and the hooks use the macros.
extern crate self as composables;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod hooks;
mod reactive;
pub mod testing;

#[doc(inline)]
pub use composables_runtime::{host, tracking};

pub use crate::reactive::{Reactive, reactive, to_reactive};
#[doc(inline)]
pub use composables_macros::{Reactive, composable, expose, store, test};
#[doc(inline)]
pub use composables_runtime::{
    App, Call, Callback, Cancelled, Counts, Effect, HandleId, Inspection, Instant, Mounted,
    ReadSignal, Remote, Scope, Signal, Sleep, Source, Stored, Task, after_effects, async_callback,
    batch, before_effects, callback, computed, computed_by, effect, inject, is_same, mount, now,
    on_cleanup, on_mounted, on_unmounted, provide, signal, sleep, sleep_until, spawn,
    spawn_detached, stored, system_time, untrack, use_model, wait_for, watch, watch_immediate,
    writable, yield_now,
};

/// All that writing and running a composable takes. The ready-made hooks stay out of it, so that
/// none collides with a name of yours.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        App, Cancelled, Effect, Mounted, Reactive, ReadSignal, Remote, Scope, Signal, Source,
        Stored, Task, async_callback, batch, callback, composable, computed, computed_by, effect,
        expose, inject, mount, now, on_cleanup, on_mounted, on_unmounted, provide, reactive,
        signal, sleep, sleep_until, spawn, spawn_detached, store, stored, to_reactive, untrack,
        use_model, wait_for, watch, watch_immediate, writable,
    };
}

/// Compiles and runs the code in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/guide.md")]
    mod guide {}
    #[doc = include_str!("../docs/hooks.md")]
    mod hooks {}
    #[doc = include_str!("../docs/macros.md")]
    mod macros {}
    #[doc = include_str!("../docs/server-state.md")]
    mod server_state {}
    #[cfg(feature = "http")]
    #[doc = include_str!("../docs/http.md")]
    mod http {}
    #[cfg(feature = "websocket")]
    #[doc = include_str!("../docs/streams.md")]
    mod streams {}
    #[cfg(feature = "storage")]
    #[doc = include_str!("../docs/storage.md")]
    mod storage {}
}
