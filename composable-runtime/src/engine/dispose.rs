//! Disposal: stop a subtree, run its cleanups, then free it.

use super::arena::{Id, Ix, NIL};
use super::batch::Batch;
use super::enter::{Entered, Reads};
use super::node::{CHECKING, DYING, ENTERED, Kind, OWED, OWNS, PINS, RUNNING};
use super::origin::Place;
use super::retire::Remains;
use super::run::Equal;
use super::{FirstPanic, Runtime, with};

/// Disposed subtrees that keep their values because a call inside has not returned.
pub(super) struct Doomed {
    roots: Vec<Id>,
    /// Such a call has returned since the last `reap`.
    pub is_due: bool,
}

impl Doomed {
    pub(super) const fn new() -> Self {
        Self {
            roots: Vec::new(),
            is_due: false,
        }
    }
}

/// The next step of a disposal. Values drop in the parent's scope, whoever disposes.
enum Sweep {
    /// Tasks to cancel, then cleanups to run, in order.
    Finish(Vec<Id>),
    /// The subtree is gone. This is the first of its slots, which still hold their values, chained
    /// in the order to drop them.
    Drop(Ix, Entered),
    /// The subtree is retired, and these are what it does not keep.
    Retire(Remains, Entered),
    /// It was freed before, or must wait for a call inside it.
    Nothing,
}

impl Runtime {
    fn sweep(&mut self, root: Id) -> Sweep {
        if self.graph.nodes.get_even_retired(root).is_none() {
            return Sweep::Nothing;
        }
        let (mut tasks, mut cleanups) = (Vec::new(), Vec::new());
        // Cleanups that were passed, and run once all their scope's children have had their turn.
        let mut waiting: Vec<(Ix, Id)> = Vec::new();
        let (mut is_pinned, mut may_be_read) = (false, false);
        let first = self.tree.deepest(root.ix());
        let mut ix = first;
        while ix != NIL {
            let node = &mut self.graph.nodes[ix];
            let parent = node.parent;
            if node.has(RUNNING) || node.has(ENTERED) {
                node.set(PINS);
                is_pinned = true;
            }
            node.set(DYING);
            match node.kind {
                Kind::Effect => node.clear(CHECKING),
                Kind::Task if node.value().is_some() => tasks.push(node.tag.id()),
                Kind::Cleanup if node.code.is_some() => waiting.push((node.parent, node.tag.id())),
                _ if node.first_sub == NIL || may_be_read => {}
                // Readers are mostly younger, and so have been passed.
                _ => may_be_read = self.has_outside_reader(ix),
            }
            if waiting.last().is_some_and(|last| last.0 == ix) {
                let own = waiting
                    .iter()
                    .rposition(|other| other.0 != ix)
                    .map_or(0, |at| at + 1);
                cleanups.extend(waiting.drain(own..).map(|(_, id)| id));
            }
            ix = self.tree.walk_on(ix, parent, root.ix());
        }
        if !tasks.is_empty() || !cleanups.is_empty() {
            tasks.append(&mut cleanups);
            return Sweep::Finish(tasks);
        }
        if is_pinned {
            if !self.doomed.roots.contains(&root) {
                self.doomed.roots.push(root);
            }
            return Sweep::Nothing;
        }
        let parent = self.graph.nodes[root.ix()].parent;
        if (may_be_read || self.early_runs > 0)
            && let Some(remains) = self.retire(root)
        {
            return Sweep::Retire(remains, self.enter(parent, Reads::Untracked));
        }
        Sweep::Drop(
            self.vacate(first, root.ix()),
            self.enter(parent, Reads::Untracked),
        )
    }

    fn vacate(&mut self, first: Ix, root: Ix) -> Ix {
        self.detach(root);
        let mut ix = first;
        while ix != NIL {
            let mut node = &mut self.graph.nodes[ix];
            if node.first_dep != NIL || node.first_sub != NIL || node.has(OWED) {
                self.isolate(ix);
                node = &mut self.graph.nodes[ix];
            }
            node.vacate();
            let next = self.tree.walk_on(ix, node.parent, root);
            self.tree.kin[ix].younger = next;
            ix = next;
        }
        first
    }

    /// Moves the children of `ix` under a scope of their own, which can then end without it.
    fn wrap_children(&mut self, ix: Ix) -> Option<Id> {
        self.graph.nodes[ix].clear(OWNS);
        let youngest = std::mem::take(&mut self.tree.kin[ix].youngest_child);
        if youngest == NIL {
            return None;
        }
        let place = self.origins.of(self.graph.nodes[ix].tag.id()).place;
        let place = place.unwrap_or(std::panic::Location::caller());
        let wrapper = self.add(ix, Kind::LastRun, place, None);
        self.tree.kin[wrapper].youngest_child = youngest;
        for child in self.tree.children(wrapper) {
            self.graph.nodes[child].parent = wrapper;
        }
        Some(self.graph.nodes[wrapper].tag.id())
    }
}

/// Takes a subtree as far towards its end as it can go now. The caller holds a batch open.
pub(super) fn finish(root: Id) -> FirstPanic {
    let mut first = FirstPanic::default();
    let host = with(|rt| {
        let app = rt.graph.nodes.get_even_retired(root)?.app;
        Some(rt.apps.get(app)?.host.clone())
    });
    if let Some(host) = host {
        host.around_disposal(&mut || sweep_all(root, &mut first));
    }
    first
}

/// Cleanups may register more cleanups, so this sweeps until it finds none.
fn sweep_all(root: Id, first: &mut FirstPanic) {
    loop {
        match with(|rt| rt.sweep(root)) {
            Sweep::Finish(jobs) => {
                let outer = with(|rt| rt.cleanup.replace(rt.calls.len()));
                for job in jobs {
                    first.catch(|| run_once(job));
                }
                with(|rt| rt.cleanup = outer);
            }
            Sweep::Drop(mut ix, _parent) => {
                while ix != NIL {
                    let held = with(|rt| {
                        let (at, next) = (ix, rt.tree.kin[ix].younger);
                        ix = next;
                        rt.reuse(at).strip()
                    });
                    first.catch(|| drop(held));
                }
                return;
            }
            Sweep::Retire(remains, _parent) => {
                return remains
                    .into_iter()
                    .for_each(|held| first.catch(|| drop(held)));
            }
            Sweep::Nothing => return,
        }
    }
}

/// Takes what a node still holds, then runs and drops it in the node's scope.
pub(super) fn run_once(id: Id) {
    let taken = with(|rt| {
        let held = rt.graph.nodes.get_even_retired(id)?.strip();
        Some((held, rt.enter(id.ix(), Reads::Untracked)))
    });
    // A tuple drops in order: what was held goes while its scope is still entered.
    if let Some(mut job) = taken
        && let Some(code) = &mut job.0.1
    {
        code.run(Equal::KeepOld);
    }
}

/// Runs a callback and frees it, unless its scope's end has begun.
pub(crate) fn run_callback(id: Id) -> FirstPanic {
    let mut first = FirstPanic::default();
    if !super::is_disposed(id) {
        first.catch(|| run_once(id));
        first.catch(|| dispose(id));
    }
    first
}

/// If a cleanup is running, the line of its own that has led here: that of the outermost action
/// that it has called, or else `place`.
pub(crate) fn cleanup_call(place: Place) -> Option<Place> {
    with(|rt| Some(rt.calls.get(rt.cleanup?).copied().unwrap_or(place)))
}

pub(crate) fn dispose(id: Id) {
    let batch = with(|rt| {
        rt.graph.nodes.get_undisposed(id)?;
        Some(Batch::open())
    });
    if let Some(_batch) = batch {
        finish(id).resume();
    }
}

/// Disposes everything that a running or entered node owns. The caller holds a batch open.
pub(crate) fn empty(id: Id) -> FirstPanic {
    with(|rt| rt.wrap_children(id.ix()))
        .map(finish)
        .unwrap_or_default()
}

/// [`finish`], for a disposal that nobody is waiting for. A panic comes out of the batch.
pub(super) fn finish_late(root: Id) {
    if let Some(panic) = finish(root).0 {
        with(|rt| rt.fail(root, panic));
    }
}

/// Carries on with the disposals that waited for a call to return.
#[cold]
pub(super) fn reap() {
    if with(|rt| std::mem::take(&mut rt.doomed.is_due)) {
        let _batch = Batch::open();
        with(|rt| std::mem::take(&mut rt.doomed.roots))
            .into_iter()
            .for_each(finish_late);
    }
}
