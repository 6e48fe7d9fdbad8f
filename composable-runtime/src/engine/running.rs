//! The second floor: reading, refreshing, running, writing, flushing and disposing.
//!
//! Users' code runs from here and calls back in, so these files depend on each other. They change
//! the first floor through its methods, and reach the third only through what `services.rs` names.

pub(super) mod dispose;
pub(super) mod flush;
pub(super) mod read;
pub(super) mod refresh;
pub(super) mod retire;
pub(super) mod run;
pub(super) mod scope;
pub(super) mod write;

use super::panics::Panic;
use super::state::{Id, Ix, NIL, Place};

/// What is under way on this thread. Only this floor can see the fields.
pub(super) struct Running {
    /// The node whose scope is current, and so the owner of what is made now.
    owner: Ix,
    /// How many first runs are inside each other.
    first_runs: u32,
    /// How many effects are running ahead of their turn, for a reader of what they feed.
    early_runs: u32,
    /// How many of those have ever ended. Only differences matter.
    early_runs_ended: u32,
    /// How many reads on the stack are looking again.
    second_looks: u32,
    /// Caught panics. A read of the computed that raised one claims it; a flush resumes the rest.
    failures: Vec<(Id, Panic)>,
    /// Where the loans and actions that are under way were asked for, outermost first.
    calls: Vec<Place>,
    /// How many of those began before the innermost cleanup that is running.
    cleanup: Option<usize>,
    sweeps: dispose::Sweeps,
    flush: flush::Flush,
    retired: retire::Retirements,
}

impl Running {
    pub(super) const fn new() -> Self {
        Self {
            owner: NIL,
            first_runs: 0,
            early_runs: 0,
            early_runs_ended: 0,
            second_looks: 0,
            failures: Vec::new(),
            calls: Vec::new(),
            cleanup: None,
            sweeps: dispose::Sweeps::new(),
            flush: flush::Flush::new(),
            retired: retire::Retirements::new(),
        }
    }
}
