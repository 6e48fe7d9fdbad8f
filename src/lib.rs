//! Reusable reactive logic as plain functions, for any Rust program.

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

pub use crate::reactive::{Reactive, reactive};
#[doc(inline)]
pub use composables_macros::{Reactive, composable, expose, store, test};
#[doc(inline)]
pub use composables_runtime::{
    App, Cancelled, Counts, Effect, Inspection, Instant, Mounted, ReadSignal, Remote, Scope,
    Signal, Sleep, Source, Stored, Task, batch, computed, computed_by, effect, inject, mount, now,
    on_cleanup, on_mounted, on_unmounted, provide, signal, sleep, sleep_until, spawn, stored,
    untrack, use_model, watch, watch_immediate,
};

/// All that writing and running a composable takes. The ready-made hooks stay out of it, so that
/// none collides with a name of yours.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        App, Cancelled, Effect, Mounted, Reactive, ReadSignal, Remote, Scope, Signal, Source,
        Stored, Task, batch, composable, computed, computed_by, effect, expose, inject, mount, now,
        on_cleanup, on_mounted, on_unmounted, provide, reactive, signal, sleep, sleep_until, spawn,
        store, stored, untrack, use_model, watch, watch_immediate,
    };
}
