use std::time::Duration;

/// What a request does with a new run while another is under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overlap {
    /// Drops the earlier run, which then touches no field. For reads.
    #[default]
    Latest,
    /// Starts the new run when all earlier ones have ended. For writes that must all happen.
    Queue,
    /// Drops the new run. For a write that must not happen twice.
    ///
    /// A resource whose source has changed meanwhile runs once more, with the present value.
    Ignore,
}

/// The options that decide when a run starts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pacing {
    pub(super) overlap: Overlap,
    pub(super) debounce: Option<Duration>,
    pub(super) throttle: Option<Duration>,
    pub(super) poll: Option<Duration>,
}
