//! Server state: values by key, loaded once for all who ask.
//!
//! Each key is an `entry`, whose `machine` decides when it loads. The `table` holds the entries, and
//! does what their machines decide. The rest are ways to use a key: a reader (`cached`), a `fetch`
//! and a `draft`.
//!
//! No borrow is held while a loader, a draft's closure, a predicate or a value's `Clone` or `Drop`
//! runs, so any of them may use the cache.

mod cached;
mod draft;
mod entry;
mod fetch;
mod followers;
mod handle;
mod idle;
mod load;
mod machine;
mod options;
mod reading;
mod table;

pub use cached::*;
pub use draft::CacheDraft;
pub use handle::*;
pub use options::CacheOptions;
