//! Keeping a connection up: what `use_event_source` and `use_websocket` share.

mod attempt;
mod error;
mod machine;
mod options;
mod status;
mod turn;

pub(super) use attempt::Attempt;
pub use error::ConnectionError;
pub(super) use machine::{Ending, Machine, Protocol};
pub(super) use options::{Settings, connection_options};
pub use status::ConnectionStatus;
