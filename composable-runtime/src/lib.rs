//! The reactive graph, scopes, stores and tasks behind the `composables` crate.
//!
//! Most programs depend on `composables`, which re-exports all of this and adds the macros and the
//! ready-made hooks. This crate works without them:
//!
//! ```
//! use composables_runtime::{App, computed, effect, signal};
//!
//! let app = App::new();
//! let count = app.mount(|| {
//!     let count = signal(1);
//!     let double = computed(move || count.get() * 2);
//!     effect(move || println!("{}", double.get()));
//!     count
//! });
//! count.set(2); // prints 4
//! count.unmount();
//! ```

#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod action;
mod app;
mod batch;
mod callback;
mod computed;
mod context;
mod effect;
mod engine;
mod handle;
pub mod host;
mod identity;
mod inspect;
mod lifecycle;
mod mount;
mod read_signal;
mod scope;
mod setter;
mod signal;
mod source;
mod store;
mod stored;
mod tasks;
pub mod testing;
mod timing;
pub mod tracking;
mod value;
mod warnings;
mod watch;
mod writable;

pub use app::App;
pub use batch::{batch, untrack};
pub use callback::{Callback, async_callback, callback};
pub use computed::{computed, computed_by};
pub use context::{inject, provide};
pub use effect::{Effect, effect};
pub use handle::HandleId;
pub use inspect::{Counts, Inspection};
pub use lifecycle::{on_cleanup, on_mounted, on_unmounted};
pub use mount::{Mounted, mount};
pub use read_signal::ReadSignal;
pub use scope::Scope;
pub use signal::{Signal, signal};
pub use source::Source;
pub use store::use_model;
pub use stored::{Stored, stored};
pub use tasks::call::Call;
pub use tasks::remote::Remote;
pub use tasks::sleep::{Sleep, now, sleep, sleep_until, system_time, yield_now};
pub use tasks::task::{Cancelled, Task, spawn, spawn_detached};
pub use tasks::wait_for::wait_for;
pub use timing::{after_effects, before_effects};
pub use value::is_same;
pub use watch::{watch, watch_immediate};
pub use writable::writable;

/// A moment on the app's clock: `std::time::Instant`, or in a browser, where that one panics, a type
/// with the same methods.
pub type Instant = tasks::platform::Instant;

/// What the macros expand to, and what only the ready-made hooks need. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::action::Action;
    pub use crate::app::app_local;
    pub use crate::computed::computed_clone;
    pub use crate::engine::Setup;
    pub use crate::identity::Identity;
    pub use crate::mount::enter;
    pub use crate::scope::root_scope;
    pub use crate::store::{missing, missing_stored, store, store_of_view};
    pub use crate::tasks::cause::{Caller, Cause, Work};
    #[cfg(all(
        feature = "tokio",
        not(all(target_family = "wasm", target_os = "unknown"))
    ))]
    pub use crate::tasks::reactor::io_runtime;
    pub use crate::tasks::running::Awaiter;
    pub use crate::warnings::warn_if_its_maker_reads;
}
