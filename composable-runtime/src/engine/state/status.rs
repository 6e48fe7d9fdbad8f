//! Reading and changing the flags of a node.

use super::flags::{
    Activity, CHECKING, DISPOSED, Extras, FEEDS_SIGNAL, Freshness, HANDLES_DISPOSED, HAS_CHILDREN,
    LAST_READER, Life, READERS_STALE, RETIRED, RUNNING, STALE, Status, VISIBLE,
};
use super::node::Node;

/// One flag, or several from the same byte or pair of bytes.
pub(crate) trait Flags: Copy {
    fn any_in(self, node: &Node) -> bool;
    fn put_in(self, node: &mut Node, on: bool);
}

impl Flags for Status {
    #[inline(always)]
    fn any_in(self, node: &Node) -> bool {
        node.status.any(self)
    }

    #[inline(always)]
    fn put_in(self, node: &mut Node, on: bool) {
        node.status.put(self, on);
    }
}

impl Flags for Extras {
    #[inline(always)]
    fn any_in(self, node: &Node) -> bool {
        node.extras.any(self)
    }

    #[inline(always)]
    fn put_in(self, node: &mut Node, on: bool) {
        node.extras.put(self, on);
    }
}

impl Node {
    /// Whether any of the flags is set.
    #[inline(always)]
    pub(crate) fn has(&self, any_of: impl Flags) -> bool {
        any_of.any_in(self)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, flags: impl Flags) {
        flags.put_in(self, true);
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self, flags: impl Flags) {
        flags.put_in(self, false);
    }

    /// Clears the flags, and returns whether any was set.
    #[inline(always)]
    pub(crate) fn take(&mut self, flags: impl Flags) -> bool {
        let had = self.has(flags);
        self.clear(flags);
        had
    }

    #[inline(always)]
    pub(crate) fn set_freshness(&mut self, to: Freshness) {
        STALE.put_in(self, to != Freshness::Fresh);
        READERS_STALE.put_in(self, to == Freshness::StaleWithReaders);
    }

    /// Whether it has been marked since its last check or run began. See also `is_in_doubt`.
    #[inline(always)]
    pub(crate) fn is_stale(&self) -> bool {
        self.has(STALE)
    }

    #[inline(always)]
    pub(crate) fn set_activity(&mut self, to: Activity) {
        CHECKING.put_in(self, to == Activity::Checking);
        RUNNING.put_in(self, to == Activity::Running);
    }

    #[inline(always)]
    pub(crate) fn is_checking(&self) -> bool {
        self.has(CHECKING)
    }

    #[inline(always)]
    pub(crate) fn is_running(&self) -> bool {
        self.has(RUNNING)
    }

    /// Calls off a check of the node, and returns whether one was under way.
    #[inline(always)]
    pub(crate) fn cancel_check(&mut self) -> bool {
        self.take(CHECKING)
    }

    #[inline(always)]
    pub(crate) fn set_life(&mut self, to: Life) {
        DISPOSED.put_in(self, to != Life::Alive);
        RETIRED.put_in(self, matches!(to, Life::Retired | Life::RetiredButVisible));
        VISIBLE.put_in(self, to == Life::RetiredButVisible);
    }

    #[inline(always)]
    pub(crate) fn life(&self) -> Life {
        match (self.has(DISPOSED), self.has(RETIRED), self.has(VISIBLE)) {
            (false, ..) => Life::Alive,
            (_, false, _) => Life::Disposing,
            (.., false) => Life::Retired,
            _ => Life::RetiredButVisible,
        }
    }

    /// Moves on to [`Life::Disposing`], unless it is there or further already.
    #[inline(always)]
    pub(crate) fn begin_disposal(&mut self) {
        self.set(DISPOSED);
    }

    /// What a new child has to be given: that it is being disposed, and that a computed owns it.
    #[inline(always)]
    pub(crate) fn flags_for_child(&self) -> Extras {
        self.extras.inherited()
    }

    /// Whether its disposal has begun, or is over.
    #[inline(always)]
    pub(crate) fn is_disposed(&self) -> bool {
        self.has(DISPOSED)
    }

    #[inline(always)]
    pub(crate) fn is_retired(&self) -> bool {
        self.has(RETIRED)
    }

    /// Whether its value can be read with nothing done first.
    #[inline(always)]
    pub(crate) fn is_ready(&self) -> bool {
        self.status == Status::default()
    }

    /// Whether it may have to run: it is stale, or its check has begun and has no answer yet.
    #[inline(always)]
    pub(crate) fn is_in_doubt(&self) -> bool {
        self.has(STALE | CHECKING)
    }

    /// Whether a run of it needs nothing done first.
    #[inline(always)]
    pub(crate) fn can_simply_run(&self) -> bool {
        !self.has(HAS_CHILDREN | FEEDS_SIGNAL | HANDLES_DISPOSED | LAST_READER | DISPOSED)
    }
}
