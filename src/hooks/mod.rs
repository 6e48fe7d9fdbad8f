//! Ready-made hooks. Each stops all that it started when its scope ends.
//!
//! | For | Hooks | Feature |
//! | --- | --- | --- |
//! | State | [`use_state`], [`use_toggle`], [`use_busy`], [`use_counter`], [`use_list`], [`use_keyed`], [`use_history`], [`use_reducer`], [`use_event_bus`] | |
//! | Big lists | [`use_collection`], [`use_selection`] | |
//! | Time | [`use_timeout`], [`use_interval`], [`use_debounce`], [`use_debounce_fn`], [`use_throttle`], [`use_throttle_fn`], [`watch_debounced`], [`watch_throttled`], [`whenever`], [`use_now`] | |
//! | Requests | [`use_request`], [`use_resource`], [`use_search`] | |
//! | Server state | [`use_cache`], [`use_cached`], [`use_infinite`], [`use_pagination`], [`use_stream`] | |
//! | Forms | [`use_field`], [`use_form`] | |
//! | The window | [`use_mouse_position`], [`use_window_size`], [`use_breakpoints`], [`use_dark_mode`], [`use_window_focus`], [`use_visibility`], [`use_online`], [`use_title`], [`use_url_param`] | |
//! | The keyboard | [`use_hotkey`], [`use_keys`], [`use_clipboard`] | |
//! | HTTP | `use_fetch`, `use_event_source` | `http` |
//! | WebSockets | `use_websocket` | `websocket` |
//! | Storage | `use_local_storage`, `use_session_storage` | `storage`, and `watch` to follow a file |
//! | The DOM | `use_event_listener`, `use_media_query`, `use_intersection_observer`, `use_geolocation`, `use_click_outside`, `use_element_size`, `use_element_bounds`, `use_hover`, `use_draggable`, `use_drop_zone`, `use_fullscreen` | `web` |
//!
//! A hook with options has a second form: `use_counter_with(0, CounterOptions::new().step(5))`.

mod cache;
mod collections;
mod forms;
#[cfg(feature = "http")]
mod http;
mod pages;
mod requests;
mod shared;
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
