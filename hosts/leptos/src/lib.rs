//! Use [composables] in Leptos components: in a browser, on a server and through hydration.
//!
//! [`use_composable`] mounts a composable with its component. A plain `get()` in a view's closure,
//! or in one of Leptos's memos, effects or resources, then subscribes it.
//!
//! ```
//! use composables::hooks::{Counter, use_counter};
//! use composables_leptos::{Handle, provide_composables, use_composable};
//! use leptos::prelude::*;
//!
//! #[component]
//! fn App() -> impl IntoView {
//!     provide_composables();
//!     let counter = use_composable(|| use_counter(0));
//!     view! {
//!         <button on:click=move |_| counter.increment()>"More"</button>
//!         <Badge counter/>
//!     }
//! }
//!
//! #[component]
//! fn Badge(counter: Handle<Counter>) -> impl IntoView {
//!     view! { <b>{move || counter.count.get()}</b> }
//! }
//!
//! let html = Owner::new().with(|| App().to_html());
//! assert_eq!(html, "<button>More</button><b>0</b>");
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Set up, once in the root component | [`provide_composables`], or [`provide_app`] with your own `App` |
//! | Call a composable or a store | [`use_composable`] |
//! | Pass it one of Leptos's signals | [`use_live`] |
//! | Pass its view, or one signal, as a prop | [`Handle`] |
//! | Give one of its signals to `bind:` | [`bind`] |
//! | Keep what it provides from the component's siblings | [`scoped`] |
//! | Render under leptos_axum | `pin_request`, with the feature `axum` |
//!
//! Both preludes have a `Signal`, a `signal` and an `on_cleanup`, so write composables in a module
//! or crate of their own.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod handle;
mod mirror;
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
mod pin;
mod readers;
mod root;
mod scoped;
mod signals;
mod tree;

pub use composables;

pub use crate::handle::Handle;
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
pub use crate::pin::pin_request;
pub use crate::root::{provide_app, provide_composables};
pub use crate::scoped::scoped;
pub use crate::signals::{bind, use_live};
pub use crate::tree::use_composable;

/// Compiles and runs the code in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[cfg(feature = "axum")]
    #[doc = include_str!("../../../docs/leptos.md")]
    mod leptos {}
}
