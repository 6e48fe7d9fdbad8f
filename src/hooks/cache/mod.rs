//! Server state: values by key, loaded once for all who ask.
//!
//! Each file uses only those above it:
//!
//! - A key's parts: the `machine` that decides when it loads, its `value` with the drafts over it,
//!   and the fetches that are `waiting` for it. An `entry` holds them together.
//! - The `table` holds the entries, and does what their machines decide. It keeps a list of the
//!   `idle` ones, the `followers` of `get`, and the `failures` of keys that have gone.
//! - The ways to use a key: a `load`, a `fetch`, a `draft` and a `reading`.
//! - The hooks: the cache's `handle`, and the reader, `cached`.
//!
//! No borrow is held while a loader, a draft's closure, a predicate or a value's `Clone` or `Drop`
//! runs, so any of them may use the cache.

mod cached;
mod draft;
mod entry;
mod failures;
mod fetch;
mod followers;
mod handle;
mod idle;
mod load;
mod machine;
mod options;
mod reading;
mod table;
mod value;
mod waiting;

pub use cached::*;
pub use draft::CacheDraft;
pub use handle::*;
pub use options::CacheOptions;
