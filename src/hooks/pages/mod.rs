//! Long lists, a page at a time.

mod infinite;
mod options;
mod pagination;

pub use infinite::*;
pub use options::InfiniteOptions;
pub use pagination::*;
