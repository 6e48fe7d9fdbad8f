//! Everyday state: flags, counters, lists, reducers, history and events.

mod busy;
mod counter;
mod event_bus;
mod history;
mod keyed;
mod list;
mod reducer;
mod timeline;
mod toggle;
mod value;

pub use busy::*;
pub use counter::*;
pub use event_bus::*;
pub use history::*;
pub(super) use keyed::mount_owned;
pub use keyed::*;
pub use list::*;
pub use reducer::{Reducer, combine_reducers, use_lazy_reducer, use_reducer};
pub use toggle::*;
pub use value::*;
