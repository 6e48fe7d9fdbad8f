//! Keeping a connection up: what `use_event_source` and `use_websocket` share.

mod attempt;
mod error;
mod machine;
mod options;
mod protocol;
mod retries;
mod returns;
mod state;
mod status;
mod turn;

pub(super) use attempt::Attempt;
pub use error::ConnectionError;
pub(super) use options::{Settings, connection_options};
pub(super) use protocol::{Ending, HangUp, Protocol};
pub(super) use state::Machine;
pub use status::ConnectionStatus;
