//! Ready-made hooks.

#![allow(unused_imports)]

#[cfg(feature = "http")]
mod http;
mod requests;
mod state;
#[cfg(feature = "storage")]
mod storage;
mod time;
mod window;

#[cfg(feature = "http")]
pub use http::*;
pub use requests::*;
pub use state::*;
#[cfg(feature = "storage")]
pub use storage::*;
pub use time::*;
pub use window::*;
