//! The parts that several hooks are made of. A cure that is made here reaches them all.

mod backoff;
#[cfg(any(feature = "web", all(target_family = "wasm", target_os = "unknown")))]
pub(super) mod dom;
mod first_panic;
mod hunger;
mod key_signals;
mod maps;
mod network;
mod owned_scope;
mod pace;
mod race;
mod row_changes;
mod run;
mod timer;

pub(super) use backoff::{Backoff, LONGEST_PAUSE};
pub(super) use composables_runtime::__private::warn_if_its_maker_reads;
pub(super) use first_panic::FirstPanic;
pub(super) use hunger::Hunger;
pub(super) use key_signals::{KeySignals, Ticket};
pub(super) use maps::{Hashed, remove_and_shrink, shrink};
pub(super) use network::Network;
pub(super) use owned_scope::OwnedScope;
pub(super) use pace::{Ask, Pace};
pub(super) use race::race;
pub(super) use row_changes::{row_changes, rows_effect};
pub(super) use run::{Break, Run, RunSlot};
pub(super) use timer::{SHORTEST_PERIOD, Timer};
