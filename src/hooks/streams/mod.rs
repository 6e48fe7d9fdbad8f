//! Values that arrive one after another.

mod stream;

pub use stream::*;
