//! Disposal: stop a subtree, run its cleanups, then free it.
//!
//! `sweep` says under the runtime's borrow what comes next, and `sweep_all` does that outside it.

use std::ops::Range;

use super::flush::Batch;
use super::retire::Unkept;
use super::scope::{Entered, Reads};
use super::{retire, scope, write};
use crate::engine::panics::FirstPanic;
use crate::engine::state::{
    DELAYS_DISPOSAL, DISPOSE_WHEN_UNREAD, ENTERED, Equal, HAS_CHILDREN, Id, Ix, Kind, LAST_READER,
    Leftover, NIL, Node, Place,
};
use crate::engine::{Runtime, services, with};

/// The lists that sweeps fill. They keep some room, so that a small disposal allocates nothing.
pub(super) struct Sweeps {
    /// Tasks to cancel and cleanups to run. A job that disposes something puts the jobs for that
    /// after all the others, and takes them off again before it returns.
    jobs: Vec<Id>,
    /// The cleanups that a sweep has found, in order. They join `jobs` after its tasks.
    cleanups: Vec<Id>,
    /// Cleanups that were passed, and run once all their scope's children have had their turn.
    waiting: Vec<Id>,
}

impl Sweeps {
    /// A list with room for more than this is not kept.
    const ROOM: usize = 64;

    pub(super) const fn new() -> Self {
        Self {
            jobs: Vec::new(),
            cleanups: Vec::new(),
            waiting: Vec::new(),
        }
    }

    fn forget_jobs_from(&mut self, start: usize) {
        self.jobs.truncate(start);
        // Every cleanup has passed through `jobs`, so the other lists are no larger.
        if start == 0 && self.jobs.capacity() > Self::ROOM {
            *self = Self::new();
        }
    }
}

/// The next step of a disposal. Values drop in the parent's scope, whoever disposes.
enum Sweep {
    /// Tasks to cancel, then cleanups to run, at these positions in `Sweeps::jobs`.
    Jobs(Range<usize>),
    /// The subtree is gone. This is the first of its slots, which still hold their values, chained
    /// in the order to drop them.
    Drop(Ix, Entered),
    /// The subtree is retired, and these are what it does not keep.
    Retire(Unkept, Entered),
    /// It was freed before, or must wait for a call inside it.
    Nothing,
}

impl Runtime {
    /// Stops everything under `root`, and finds the next step.
    fn sweep(&mut self, root: Id) -> Sweep {
        if self.graph.get_even_retired(root).is_none() {
            return Sweep::Nothing;
        }
        let start = self.running.sweeps.jobs.len();
        let (mut is_in_use, mut may_be_read) = (false, false);
        let first = self.tree.deepest(root.ix());
        let mut ix = first;
        while ix != NIL {
            let node = &mut self.graph[ix];
            let (parent, sweeps) = (node.parent(), &mut self.running.sweeps);
            if node.is_running() || node.has(ENTERED) {
                node.set(DELAYS_DISPOSAL);
                is_in_use = true;
            }
            node.begin_disposal();
            match node.kind() {
                Kind::Effect => _ = node.cancel_check(),
                Kind::Task if node.value().is_some() => sweeps.jobs.push(node.id()),
                Kind::Cleanup if node.code().is_some() => sweeps.waiting.push(node.id()),
                _ if !node.has_readers() || may_be_read => {}
                // Readers inside are mostly younger, and so are stopped already. An older one counts
                // as outside here, which only costs a closer look in `retire`.
                _ => may_be_read = self.has_outside_reader(ix),
            }
            let Sweeps {
                cleanups, waiting, ..
            } = &mut self.running.sweeps;
            let is_own = |cleanup: &Id| self.graph[cleanup.ix()].parent() == ix;
            if waiting.last().is_some_and(is_own) {
                let own = (waiting.iter().rposition(|it| !is_own(it))).map_or(0, |at| at + 1);
                cleanups.extend_from_slice(&waiting[own..]);
                waiting.truncate(own);
            }
            ix = self.tree.walk_on(ix, parent, root.ix());
        }
        let Sweeps {
            jobs,
            cleanups,
            waiting,
        } = &mut self.running.sweeps;
        // A root that is itself a cleanup is left over, and is dropped without being run.
        waiting.clear();
        if jobs.len() > start || !cleanups.is_empty() {
            jobs.extend_from_slice(cleanups);
            cleanups.clear();
            return Sweep::Jobs(start..jobs.len());
        }
        if is_in_use {
            self.graph.later().push_in_use(root);
            return Sweep::Nothing;
        }
        let parent = self.graph[root.ix()].parent();
        if (may_be_read || self.running.early_runs > 0)
            && let Some(unkept) = self.retire(root)
        {
            return Sweep::Retire(unkept, self.enter(parent, Reads::Untracked));
        }
        Sweep::Drop(
            self.vacate(first, root.ix()),
            self.enter(parent, Reads::Untracked),
        )
    }

    /// Cuts the subtree out of the tree and the graph, so that no id finds it. Its values stay.
    fn vacate(&mut self, first: Ix, root: Ix) -> Ix {
        self.tree.detach(&self.graph, root);
        let mut ix = first;
        while ix != NIL {
            let node = &self.graph[ix];
            if node.has_dependencies() || node.has_readers() || node.has(LAST_READER) {
                self.isolate(ix);
            }
            ix = self.tree.vacate(&mut self.graph, ix, root);
        }
        first
    }

    /// Moves the children of `ix` under a scope of their own, which can then end without it.
    fn wrap_children(&mut self, ix: Ix) -> Option<Id> {
        self.graph[ix].clear(HAS_CHILDREN);
        if !self.tree.has_children(ix) {
            return None;
        }
        let place = self.origins.of(self.graph[ix].id()).place;
        let place = place.unwrap_or(std::panic::Location::caller());
        let wrapper = self.add(ix, Kind::LastRun, place, None);
        self.tree.adopt_siblings(&mut self.graph, wrapper);
        Some(self.graph[wrapper].id())
    }
}

/// Takes a subtree as far towards its end as it can go now. The caller holds a batch open.
pub(super) fn finish(root: Id) -> FirstPanic {
    let mut first = FirstPanic::default();
    if let Some(app) = with(|rt| Some(rt.graph.get_even_retired(root)?.app())) {
        services::around_disposal(app, &mut || sweep_all(root, &mut first));
    }
    first
}

/// Cleanups may register more cleanups, so this sweeps until it finds none.
fn sweep_all(root: Id, first: &mut FirstPanic) {
    loop {
        match with(|rt| rt.sweep(root)) {
            Sweep::Jobs(jobs) => {
                let outer = with(|rt| rt.running.cleanup.replace(rt.running.calls.len()));
                for at in jobs.clone() {
                    first.catch(|| run_once(with(|rt| rt.running.sweeps.jobs[at])));
                }
                with(|rt| {
                    rt.running.cleanup = outer;
                    rt.running.sweeps.forget_jobs_from(jobs.start);
                });
            }
            Sweep::Drop(mut ix, _parent) => {
                while ix != NIL {
                    let held = with(|rt| {
                        let (at, next) = (ix, rt.tree.next_vacated(ix));
                        ix = next;
                        rt.tree.free_slot(&mut rt.graph, at).strip()
                    });
                    first.catch(|| drop(held));
                }
                return;
            }
            Sweep::Retire(unkept, _parent) => {
                return unkept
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
        let held = rt.graph.get_even_retired(id)?.strip();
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
    if !scope::is_disposed(id) {
        first.catch(|| run_once(id));
        first.catch(|| dispose(id));
    }
    first
}

/// If a cleanup is running, the line of its own that has led here: that of the outermost action
/// that it has called, or else `place`.
pub(crate) fn cleanup_call(place: Place) -> Option<Place> {
    with(|rt| {
        Some(
            rt.running
                .calls
                .get(rt.running.cleanup?)
                .copied()
                .unwrap_or(place),
        )
    })
}

pub(crate) fn dispose(id: Id) {
    let batch = with(|rt| {
        rt.graph.get_undisposed(id)?;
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
        with(|rt| rt.record_failure(root, panic));
    }
}

/// Carries on with the disposals that waited for a call to return.
#[cold]
pub(crate) fn resume_disposals() {
    let roots = with(|rt| rt.graph.later().take_in_use());
    if !roots.is_empty() {
        let _batch = Batch::open();
        roots.into_iter().for_each(|(root, _)| finish_late(root));
    }
}

pub(crate) fn dispose_when_unread(id: Id) {
    let _batch = with(|rt| {
        rt.graph.get(id)?.set(DISPOSE_WHEN_UNREAD);
        rt.graph.free_later(id, Leftover::Unread);
        // A framework's reader has no batch around it, and is about to read.
        (!rt.is_framework_reading()).then(Batch::open)
    });
}

/// Goes once through what was left for the end of the batch. The caller holds the last batch open.
pub(super) fn free_leftovers(first: &mut FirstPanic) {
    let (count, has_retired) = with(|rt| {
        let due = rt.graph.later().due();
        (due.len(), due.iter().any(|it| it.1 == Leftover::Retired))
    });
    for at in 0..count {
        let (id, what) = with(|rt| rt.graph.later().due()[at]);
        match what {
            Leftover::ReplacedValue => write::drop_replaced(id, first),
            Leftover::Unread => {
                let is_unread = |node: &mut Node| !node.has_readers();
                if with(|rt| rt.graph.get_undisposed(id).is_some_and(is_unread)) {
                    finish_late(id);
                }
            }
            Leftover::Retired => retire::hand_over(id),
            // First the readers that are just being told of an end have their turn.
            Leftover::Released if has_retired => with(|rt| rt.graph.free_later(id, what)),
            Leftover::Released => retire::free(id),
            Leftover::InUse => unreachable!("it is not due"),
        }
    }
    with(|rt| rt.graph.later().forget(count));
}
