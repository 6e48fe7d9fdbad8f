//! What a request's machine knows of one run.

use std::any::Any;
use std::time::Duration;

/// Counted from when the request was made. Unlike an `Instant`, it can saturate.
pub(super) type Time = Duration;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RunId(pub(super) u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Asked,
    /// Asked for, and excused from the throttle.
    Flushed,
    Poll,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Unsent,
    /// Since this time.
    InFlight(Time),
    /// Between two attempts.
    Resting,
}

/// How many times each thing that dates an answer has happened.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Version {
    pub(super) changes: u64,
    pub(super) mutations: u64,
}

pub(super) struct Run<P> {
    pub(super) id: RunId,
    pub(super) params: P,
    pub(super) origin: Origin,
    pub(super) phase: Phase,
    /// The machine's version when this was asked for.
    pub(super) version: Version,
    /// A newer run waits to take its place, so the attempt in flight is its last.
    pub(super) is_overtaken: bool,
    /// For whoever awaits this very run, who learns from its drop that the run is over.
    pub(super) reply: Option<Box<dyn Any>>,
}

impl<P> Run<P> {
    pub(super) fn is_in_flight(&self) -> bool {
        matches!(self.phase, Phase::InFlight(_))
    }
}
