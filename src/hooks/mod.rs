//! Ready-made hooks. Each stops all that it started when its scope ends.
//!
//! | For | Hooks | Feature |
//! | --- | --- | --- |
//! | State | [`use_state`], [`use_toggle`], [`use_busy`], [`use_counter`], [`use_list`], [`use_keyed`], [`use_history`], [`use_reducer`], [`use_event_bus`] | |
//! | Big lists | [`use_collection`], [`use_selection`] | |
//! | Time | [`use_timeout`], [`use_interval`], [`use_debounce`], [`use_debounce_fn`], [`use_throttle`], [`use_throttle_fn`] | |
//! | Requests | [`use_request`], [`use_resource`], [`use_search`] | |
//! | Forms | [`use_field`], [`use_form`] | |
//! | The window | [`use_mouse_position`], [`use_window_size`], [`use_breakpoints`], [`use_dark_mode`] | |
//! | HTTP | `use_fetch` | `http` |
//! | Storage | `use_local_storage`, `use_session_storage` | `storage`, and `watch` to follow a file |
//! | The DOM | `use_event_listener`, `use_media_query`, `use_intersection_observer`, `use_geolocation` | `web` |
//!
//! A hook with options has a second form: `use_counter_with(0, CounterOptions::new().step(5))`.

mod cache;
mod collections;
mod forms;
#[cfg(feature = "http")]
mod http;
mod pages;
mod requests;
mod state;
#[cfg(feature = "storage")]
mod storage;
mod streams;
mod time;
mod window;

pub use cache::*;
pub use collections::*;
pub use forms::*;
#[cfg(feature = "http")]
pub use http::*;
pub use pages::*;
pub use requests::*;
pub use state::*;
#[cfg(feature = "storage")]
pub use storage::*;
pub use streams::*;
pub use time::*;
pub use window::*;
