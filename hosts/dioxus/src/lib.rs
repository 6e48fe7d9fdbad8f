//! Use [composables] in Dioxus components: on the web, on the desktop and in server rendering.
//!
//! [`use_composable`] mounts a composable with its component. A plain `get()` in markup, or in one
//! of Dioxus's memos, effects or resources, then subscribes it. There is nothing to set up.
//!
//! ```
//! use composables::hooks::{Counter, use_counter};
//! use composables_dioxus::{Handle, use_composable};
//! use dioxus::prelude::*;
//!
//! #[component]
//! fn Clicker() -> Element {
//!     let counter = use_composable(|| use_counter(0));
//!     rsx! {
//!         button { onclick: move |_| counter.increment(), "More" }
//!         Badge { counter }
//!     }
//! }
//!
//! #[component]
//! fn Badge(counter: Handle<Counter>) -> Element {
//!     rsx! { b { "{counter.count.get()}" } }
//! }
//!
//! let html = dioxus_ssr::render(&VirtualDom::prebuilt(Clicker));
//! assert_eq!(html, "<button>More</button><b>0</b>");
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Call a composable or a store | [`use_composable`] |
//! | Pass it a prop, or one of Dioxus's signals | [`use_live`] |
//! | Pass its view, or one signal, as a prop | [`Handle`] |
//! | Show a `SuspenseBoundary`'s fallback while it loads | [`suspend_while`] |
//! | Bring your own `App` | [`use_app`] |
//!
//! Both preludes have a `Signal`, a `ReadSignal` and a `spawn`, so write composables in a module or
//! crate of their own.

#![forbid(unsafe_code)]

mod handle;
mod hooks;
mod host;
mod mounting;
mod readers;
mod suspense;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod webview;

pub use composables;

pub use crate::handle::Handle;
pub use crate::hooks::{use_app, use_composable, use_live};
pub use crate::suspense::suspend_while;

/// Compiles and runs the code in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../../../docs/dioxus.md")]
    mod dioxus {}
}
