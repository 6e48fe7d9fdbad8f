//! Running code inside a scope.

use std::marker::PhantomData;

use super::arena::{Id, Ix};
use super::batch::Batch;
use super::links::Suspended;
use super::local::Local;
use super::node::{ENTERED, PINS, RETIRED, RUNNING, Value};
use super::origin::Place;
use super::read::{Read, UnderWay};
use super::{Runtime, dispose, with};

impl Runtime {
    /// Makes `ix` the current owner. The result must be dropped outside the borrow.
    #[inline]
    pub(super) fn enter(&mut self, ix: Ix, reads: Reads) -> Entered {
        let node = &mut self.graph.nodes[ix];
        let was_entered = node.has(ENTERED);
        node.set(ENTERED);
        Entered {
            ix,
            owner: std::mem::replace(&mut self.owner, ix),
            suspended: (reads == Reads::Untracked).then(|| self.untrack()),
            was_entered,
            local: PhantomData,
        }
    }

    /// Lets a disposal go on if it waited for the call in `ix` that has just returned.
    #[inline]
    pub(super) fn unpin(&mut self, ix: Ix) {
        let node = &mut self.graph.nodes[ix];
        if node.has(PINS) && !node.has(ENTERED) && !node.has(RUNNING) {
            node.clear(PINS);
            self.doomed.is_due = true;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reads {
    Tracked,
    Untracked,
}

/// While this lives, a node is the current owner.
pub(crate) struct Entered {
    ix: Ix,
    owner: Ix,
    suspended: Option<Suspended>,
    was_entered: bool,
    local: Local,
}

impl Drop for Entered {
    #[inline]
    fn drop(&mut self) {
        let is_due = with(|rt| {
            rt.owner = self.owner;
            if let Some(next) = self.suspended {
                rt.track_again(next);
            }
            if !self.was_entered {
                rt.graph.nodes[self.ix].clear(ENTERED);
                rt.unpin(self.ix);
            }
            rt.doomed.is_due
        });
        if is_due {
            dispose::reap();
        }
    }
}

/// Enters a node, unless it has been freed.
pub(crate) fn enter(id: Id, reads: Reads) -> Option<Entered> {
    with(|rt| {
        rt.graph.nodes.get(id)?;
        Some(rt.enter(id.ix(), reads))
    })
}

/// An action's closure, and what makes a call of it untracked, batched and in its owner's scope.
/// They drop in order: effects run only after the scope has been left.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn begin_call(
    id: Id,
    read: Read,
    place: Place,
) -> Option<(Value, UnderWay, Entered, Batch)> {
    let value = with(move |rt| {
        let node = rt.graph.nodes.get_even_retired(id)?;
        let (is_retired, value) = (node.has(RETIRED), node.value()?.clone());
        (!is_retired || rt.may_read(id.ix(), read)).then_some(value)
    })?;
    let entered = with(move |rt| rt.enter(id.ix(), Reads::Untracked));
    Some((value, UnderWay::at(place), entered, Batch::open()))
}

/// A task's value, and its scope, entered for one poll.
pub(crate) fn begin_poll(id: Id) -> Option<(Value, Entered)> {
    with(|rt| {
        let node = rt.graph.nodes.get(id)?;
        node.count_run();
        Some((node.value()?.clone(), rt.enter(id.ix(), Reads::Untracked)))
    })
}
