//! Telling an effect that never settles from one that is only busy.

use super::arena::flag::{STALE, TOLD};
use super::arena::{Id, Ix, Node};
use super::origin::origin;
use super::queue::RUN_BITS;
use super::{Runtime, catch, with};

/// How often one effect may run in one flush, unless the flush is a wide one.
const RUN_LIMIT: u64 = 1_000;

/// The count of runs of an effect that has been reported, and sits out the rest of the flush.
const REPORTED: u64 = (1 << RUN_BITS) - 1;

#[derive(Clone, Copy)]
pub(crate) struct Flush {
    number: u32,
    /// How many different effects have had a turn.
    width: u64,
    /// How many effects had been made when it began.
    effects_before: u64,
}

impl Flush {
    pub(crate) const NONE: Self = Self {
        number: 0,
        width: 0,
        effects_before: 0,
    };

    #[inline]
    pub(crate) fn next(self, effects_before: u64) -> Self {
        Self {
            number: self.number.wrapping_add(1),
            width: 0,
            effects_before,
        }
    }

    #[inline]
    pub(crate) fn is_first_turn(&mut self, effect: &mut Node) -> bool {
        let first = std::mem::replace(&mut effect.stamp, self.number) != self.number;
        self.width += u64::from(first);
        first
    }
}

impl Runtime {
    /// Counts a rerun within one flush. Only the first that is over the limit is an error.
    ///
    /// An old effect runs again for each of any number of younger ones that write its input, with
    /// no cycle among them, so the limit grows with the flush's width. Effects made during the
    /// flush do not add to that, or a cycle that makes them would never be caught.
    pub(super) fn may_run_again(&mut self, ix: Ix) -> Result<bool, Id> {
        let width = self
            .flush
            .width
            .saturating_sub(self.effects - self.flush.effects_before);
        let node = &mut self.graph.nodes[ix];
        let runs = node.word & REPORTED;
        if runs + 1 < (2 * width).clamp(RUN_LIMIT, REPORTED) {
            node.word += 1;
            return Ok(true);
        }
        node.word |= REPORTED;
        node.flags &= !(STALE | TOLD);
        let id = node.id();
        self.graph.rearm(ix);
        if runs == REPORTED { Ok(false) } else { Err(id) }
    }
}

#[cold]
pub(super) fn runaway(id: Id) {
    let Err(panic) = catch(|| -> std::convert::Infallible {
        panic!(
            "the effect {} ran {RUN_LIMIT} times or more in one flush without settling: it keeps \
             changing what it reads, by itself or through other effects",
            origin(id)
        )
    });
    with(|rt| rt.fail(id, panic));
}
