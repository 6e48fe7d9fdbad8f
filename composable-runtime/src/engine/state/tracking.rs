//! Which run the reads are credited to, and how far along its links it is.

use super::id::{Ix, NIL};
use super::link::Link;
use super::node::{Node, Pass};

/// The run that reads are credited to, among the counters of the graph.
///
/// The order keeps apart the fields that each read stores. Or they would be saved with one wide
/// load, and a processor stalls on that just after a narrow store.
#[repr(C)]
pub(super) struct Tracking {
    /// The last link read in this run.
    pub(super) cursor: Ix,
    /// The first free slot for a link. It is no part of a run, and is here to keep its neighbours
    /// apart.
    pub(super) free_link: Ix,
    /// The link after the cursor: what the last run read next.
    pub(super) expected: Ix,
    /// The last pass that was given out.
    pub(super) newest_pass: Pass,
    /// The pass of this run, or [`UNTRACKED`].
    pub(super) pass: Pass,
    /// The innermost effect or computed on the stack, even while its reads are untracked.
    pub(super) running: Ix,
}

/// No node is given this pass, and no link is `NIL`'s, so an untracked read is never as before.
pub(super) const UNTRACKED: Pass = Pass(u32::MAX);

/// What `resume` needs.
#[derive(Clone, Copy)]
pub(crate) struct Suspended(Ix, Pass);

/// How far a run had come when others interrupted it.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    pub(super) running: Ix,
    pub(super) cursor: Ix,
    pub(super) expected: Ix,
    pub(super) pass: Pass,
}

impl Tracking {
    pub(super) const NONE: Self = Self {
        cursor: NIL,
        free_link: NIL,
        expected: NIL,
        newest_pass: Pass(0),
        pass: UNTRACKED,
        running: NIL,
    };

    #[inline]
    pub(super) fn is_on(&self) -> bool {
        self.pass != UNTRACKED
    }

    /// Records a read of `dep` if that takes no new link: this run has read it already, or the last
    /// run read it at this point. False if not, or if reads are untracked.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn as_before(&mut self, dep: Ix, node: &mut Node, links: &mut [Link]) -> bool {
        if node.last_pass == self.pass {
            return true;
        }
        match links.get_mut(self.expected as usize) {
            Some(link) if link.is_strong_to(dep) => {
                link.reset(dep, false);
                node.last_pass = self.pass;
                self.cursor = std::mem::replace(&mut self.expected, link.next_dep);
                true
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn suspend(&mut self) -> Suspended {
        let suspended = Suspended(self.expected, self.pass);
        self.resume(Suspended(NIL, UNTRACKED));
        suspended
    }

    #[inline]
    pub(super) fn resume(&mut self, suspended: Suspended) {
        Suspended(self.expected, self.pass) = suspended;
    }
}
