//! One edge of the graph.

use super::id::Ix;

/// An edge: `sub`, the subscriber or reader, read `dep`, its dependency. Or `sub` is a signal that
/// the effect `dep` feeds. The link is in both nodes' lists.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    /// The dependency, under the bits below.
    dep: u32,
    pub(super) sub: Ix,
    /// What `sub` read next. In a free slot, the next free slot.
    pub(super) next_dep: Ix,
    /// The link before this one among those out of `dep`. For the first, the last.
    pub(super) prev_sub: Ix,
    pub(super) next_sub: Ix,
}

impl Link {
    const CHANGED: u32 = 1 << 31;
    const WEAK: u32 = 1 << 30;
    /// A run of `sub` has panicked without reading it.
    const MISSED: u32 = 1 << 29;

    #[inline(always)]
    pub(crate) fn sub(&self) -> Ix {
        self.sub
    }

    /// `NIL` once the dependency is freed. The subscriber drops such a link when it next runs.
    #[inline(always)]
    pub(crate) fn dep(&self) -> Ix {
        self.dep & !(Self::CHANGED | Self::WEAK | Self::MISSED)
    }

    /// Whether the dependency has changed since it was read.
    #[inline(always)]
    pub(crate) fn changed(&self) -> bool {
        self.dep & Self::CHANGED != 0
    }

    /// Whether the read was a `try_get` or a `try_with`, to which a disposal is a change.
    #[inline(always)]
    pub(crate) fn is_weak(&self) -> bool {
        self.dep & Self::WEAK != 0
    }

    /// Whether it leads to `dep` and is not weak.
    #[inline(always)]
    pub(super) fn is_strong_to(&self, dep: Ix) -> bool {
        self.dep & !(Self::CHANGED | Self::MISSED) == dep
    }

    /// Given the dependency, this stores a whole word, which the next load need not wait for.
    #[inline(always)]
    pub(super) fn set_changed(&mut self, dep: Ix) {
        self.dep = self.dep & (Self::WEAK | Self::MISSED) | dep | Self::CHANGED;
    }

    /// Notes that a run has panicked without reading it, and returns whether the run before did too.
    pub(super) fn miss(&mut self) -> bool {
        let was_missed = self.dep & Self::MISSED != 0;
        self.dep |= Self::MISSED;
        was_missed
    }

    /// Points the link at `dep`, unchanged.
    #[inline(always)]
    pub(super) fn reset(&mut self, dep: Ix, weak: bool) {
        self.dep = dep | if weak { Self::WEAK } else { 0 };
    }
}

const _: () = assert!(size_of::<Link>() == 20);
