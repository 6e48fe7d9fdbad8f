//! The parts that several hooks are made of. A cure that is made here reaches them all.

mod backoff;
mod first_panic;
mod key_signals;
mod maps;
mod owned_scope;
mod run;
mod timer;

pub(super) use backoff::{Backoff, LONGEST_PAUSE};
pub(super) use first_panic::FirstPanic;
pub(super) use key_signals::{KeySignals, Ticket};
pub(super) use maps::{Hashed, remove_and_shrink, shrink};
pub(super) use owned_scope::OwnedScope;
pub(super) use run::{Break, Run, RunSlot};
pub(super) use timer::{SHORTEST_PERIOD, Timer};
