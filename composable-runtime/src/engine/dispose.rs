//! Disposal: stop a subtree, run its cleanups, then free it.

use super::arena::flag::{CHECKING, PINS, RUNNING};
use super::arena::{Id, Ix, Mark, NIL, kind};
use super::batch::Batch;
use super::tree::{Entered, Reads};
use super::{FirstPanic, Runtime, with};

enum Sweep {
    /// Tasks to cancel, then cleanups to run, in order.
    Finish(Vec<Id>),
    /// The subtree is gone. This is the first of its slots, which still hold their values, chained through
    /// `next_sibling` in the order to drop them. They drop in the parent's scope, whoever disposes.
    Drop(Ix, Entered),
    /// It was freed before, or must wait for a call inside it.
    Nothing,
}

impl Runtime {
    fn sweep(&mut self, root: Id) -> Sweep {
        if self.graph.nodes.get(root).is_none() {
            return Sweep::Nothing;
        }
        let (mut tasks, mut cleanups) = (Vec::new(), Vec::new());
        // Cleanups that were passed, and run once all their scope's children have had their turn.
        let mut waiting: Vec<(Ix, Id)> = Vec::new();
        let mut pinned = false;
        let mut ix = self.deepest(root.ix());
        while ix != NIL {
            let node = &mut self.graph.nodes[ix];
            node.set(Mark::DYING, true);
            if node.has(RUNNING) || node.is(Mark::ENTERED) {
                node.flags |= PINS;
                pinned = true;
            }
            if node.body.is_some() {
                match node.kind() {
                    kind::EFFECT => node.flags &= !CHECKING,
                    kind::TASK => tasks.push(node.id()),
                    kind::CLEANUP => waiting.push((node.parent, node.id())),
                    _ => {}
                }
            }
            if waiting.last().is_some_and(|last| last.0 == ix) {
                let own = waiting
                    .iter()
                    .rposition(|other| other.0 != ix)
                    .map_or(0, |at| at + 1);
                cleanups.extend(waiting.drain(own..).map(|(_, id)| id));
            }
            ix = self.walk_on(ix, root.ix());
        }
        tasks.append(&mut cleanups);
        if !tasks.is_empty() {
            Sweep::Finish(tasks)
        } else if pinned {
            if !self.doomed.contains(&root) {
                self.doomed.push(root);
            }
            Sweep::Nothing
        } else {
            let parent = self.graph.nodes[root.ix()].parent;
            Sweep::Drop(self.vacate(root.ix()), self.enter(parent, Reads::Untracked))
        }
    }

    fn vacate(&mut self, root: Ix) -> Ix {
        self.detach(root);
        let first = self.deepest(root);
        let mut ix = first;
        while ix != NIL {
            let next = self.walk_on(ix, root);
            self.graph.isolate(ix);
            self.graph.nodes.vacate(ix);
            self.graph.nodes[ix].next_sibling = next;
            ix = next;
        }
        first
    }

    /// Moves the children of `ix` under a scope of their own, which can then end without it.
    fn wrap_children(&mut self, ix: Ix) -> Option<Id> {
        let last = std::mem::take(&mut self.graph.nodes[ix].last_child);
        if last == NIL {
            return None;
        }
        let place = self.origins.of(self.graph.nodes[ix].id()).place;
        let wrapper = self.add(
            ix,
            kind::SCOPE,
            place.unwrap_or(std::panic::Location::caller()),
            None,
        );
        self.graph.nodes[wrapper].last_child = last;
        let mut child = last;
        while child != NIL {
            self.graph.nodes[child].parent = wrapper;
            child = self.graph.nodes[child].prev_sibling;
        }
        Some(self.graph.nodes[wrapper].id())
    }
}

/// Takes a subtree as far towards its end as it can go now. The caller holds a batch open.
///
/// Cleanups may register more cleanups, so this sweeps until it finds none.
pub(crate) fn finish(root: Id) -> FirstPanic {
    let mut first = FirstPanic::default();
    loop {
        match with(|rt| rt.sweep(root)) {
            Sweep::Finish(jobs) => jobs
                .into_iter()
                .for_each(|job| first.catch(|| run_once(job))),
            Sweep::Drop(mut ix, _parent) => {
                while ix != NIL {
                    let value;
                    (ix, value) =
                        with(|rt| (rt.graph.nodes[ix].next_sibling, rt.graph.nodes.recycle(ix)));
                    first.catch(|| drop(value));
                }
                return first;
            }
            Sweep::Nothing => return first,
        }
    }
}

/// Takes a node's body, if it still has one, then runs and drops it in the node's scope.
pub(crate) fn run_once(id: Id) {
    let taken = with(|rt| {
        let body = rt.graph.nodes.get(id)?.body.take()?;
        Some((body, rt.enter(id.ix(), Reads::Untracked)))
    });
    // A tuple drops in order: the body goes while its scope is still entered.
    if let Some(job) = taken {
        job.0.run();
    }
}

pub(crate) fn dispose(id: Id) {
    let batch = with(|rt| {
        rt.graph.nodes.get_undisposed(id)?;
        Some(rt.open_batch())
    });
    if let Some(_batch) = batch {
        finish(id).resume();
    }
}

/// Disposes everything that the pinned node `ix` owns. The caller holds a batch open.
pub(crate) fn empty(ix: Ix) -> FirstPanic {
    with(|rt| rt.wrap_children(ix))
        .map(finish)
        .unwrap_or_default()
}

/// Carries on with the disposals that waited for a call to return.
#[cold]
pub(crate) fn reap() {
    let _batch = Batch::open();
    for root in with(|rt| std::mem::take(&mut rt.doomed)) {
        if let Some(panic) = finish(root).0 {
            with(|rt| rt.fail(root, panic));
        }
    }
}
