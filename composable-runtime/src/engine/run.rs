//! Runs the computeds and effects that the graph's checks ask for.
//!
//! The functions that call users' closures stay on the stack while those nest, so they hold few
//! locals: the bookkeeping is in methods that have returned by then.

use std::panic::resume_unwind;
use std::rc::Rc;

use super::arena::flag::{CHECKING, PINS, RUNNING, STALE, TOLD, UNRUN};
use super::arena::{Body, Id, Ix, Mark, NIL, Node, kind};
use super::graph::Tracking;
use super::origin::{Place, origin};
use super::queue::RUN_BITS;
use super::settle::runaway;
use super::{Panic, Runtime, catch, dispose, with};

/// How deep computeds and first runs of effects may nest. A debug build reaches this on 2 MiB.
const NESTING_LIMIT: u32 = 1_024;

/// What a series of runs interrupts, and goes back to.
struct Outer {
    owner: Ix,
    tracking: Tracking,
    /// The checks below this are not the series' own.
    base: usize,
}

impl Runtime {
    #[inline]
    fn descend(&mut self) -> Outer {
        self.nesting += 1;
        Outer {
            owner: self.owner,
            tracking: self.graph.tracking,
            base: self.graph.checks.len(),
        }
    }

    #[inline]
    fn ascend(&mut self, outer: &Outer) {
        debug_assert_eq!(self.graph.checks.len(), outer.base, "a check was left open");
        self.nesting -= 1;
        self.owner = outer.owner;
        self.graph.tracking = outer.tracking;
    }

    /// `None` if what the last run made has to be disposed first.
    #[inline]
    fn begin_run(&mut self, ix: Ix) -> Option<Rc<dyn Body>> {
        let node = &mut self.graph.nodes[ix];
        node.flags = node.flags & !(STALE | TOLD | CHECKING) | RUNNING;
        if node.last_child != NIL {
            return None;
        }
        let (body, first_dep) = (node.body.clone(), node.first_dep);
        self.owner = ix;
        self.graph.start_tracking(ix, first_dep);
        #[cfg(debug_assertions)]
        self.apps.runs.count(ix);
        body
    }

    /// Returns whether a disposal waited for this run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_run(&mut self, ix: Ix, changed: Option<u64>) -> bool {
        self.graph.drop_unread(ix);
        let node = &mut self.graph.nodes[ix];
        let (flags, first_sub) = (node.flags, node.first_sub);
        node.flags = flags & !RUNNING;
        if let Some(word) = changed {
            node.word = word;
            self.graph.set_changed(first_sub);
        }
        flags & (UNRUN | PINS) != 0 && self.end_unusual_run(ix)
    }

    fn end_unusual_run(&mut self, ix: Ix) -> bool {
        let node = &mut self.graph.nodes[ix];
        // A value after none is a change, even if it equals the one before the panic.
        if node.has(UNRUN) {
            let unannounced = node.set(Mark::RETRYING, false);
            node.flags &= !UNRUN;
            if node.first_sub != NIL {
                self.graph.commit(ix);
                if unannounced {
                    self.graph.mark_subs(ix);
                }
            }
        }
        self.unpin(ix)
    }

    #[cold]
    fn fail_run(&mut self, ix: Ix, panic: Panic) -> bool {
        self.record_failed_run(ix, panic);
        self.skip_run(ix)
    }

    fn record_failed_run(&mut self, ix: Ix, panic: Panic) {
        self.graph.keep_unread(ix);
        let node = &mut self.graph.nodes[ix];
        let id = node.id();
        if node.kind() == kind::COMPUTED {
            node.flags |= UNRUN;
            if !node.set(Mark::RETRYING, false) {
                self.graph.commit(ix);
            }
        }
        self.fail(id, panic);
    }

    #[cold]
    fn skip_run(&mut self, ix: Ix) -> bool {
        self.graph.nodes[ix].flags &= !RUNNING;
        self.unpin(ix)
    }

    pub(crate) fn fail(&mut self, id: Id, panic: Panic) {
        self.failures.push((id, panic));
        self.chores = true;
    }

    fn claim_failure(&mut self, id: Id) -> Option<Panic> {
        let at = self.failures.iter().rposition(|failure| failure.0 == id)?;
        Some(self.failures.remove(at).1)
    }

    /// Returns the first node that a read of `id` has to run. `None` if it cannot be read from here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_pull(&mut self, id: Id) -> Option<(Outer, Ix)> {
        let flags = self.graph.nodes[id.ix()].flags;
        if flags & RUNNING != 0 || self.nesting >= NESTING_LIMIT {
            return None;
        }
        let outer = self.descend();
        let next = if flags & (STALE | CHECKING) != 0 {
            self.graph.check(id.ix(), outer.base)
        } else {
            NIL
        };
        Some((outer, if next == NIL { self.retry(id) } else { next }))
    }

    #[inline]
    fn next_in_pull(&mut self, id: Id, base: usize) -> Ix {
        match self.graph.resume_check(base) {
            NIL => self.retry(id),
            next => next,
        }
    }

    /// A computed with no value runs when read, unless its last panic has yet to reach a reader.
    #[inline]
    fn retry(&mut self, id: Id) -> Ix {
        match self.graph.nodes.get(id) {
            Some(node)
                if node.has(UNRUN) && !self.failures.iter().any(|failure| failure.0 == id) =>
            {
                node.set(Mark::RETRYING, true);
                id.ix()
            }
            _ => NIL,
        }
    }

    /// The next node that a flush has to run, or `NIL`. An error is an effect that does not settle.
    #[inline]
    fn next_in_flush(&mut self, base: usize) -> Result<Ix, Id> {
        let mut next = self.graph.resume_check(base);
        while next == NIL
            && let Some((age, ix)) = self.graph.queue.pop()
        {
            let node = &mut self.graph.nodes[ix];
            if !node.has(STALE) || !node.is_active_effect() || node.word >> RUN_BITS != age {
                continue;
            }
            if self.flush.is_first_turn(node) {
                node.word = age << RUN_BITS;
            } else if !self.may_run_again(ix)? {
                continue;
            }
            next = self.graph.check(ix, base);
        }
        Ok(next)
    }
}

/// Runs one node, then calls `then` in the borrow that ends the run, with whether a disposal waited.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run<R>(ix: Ix, owner: Ix, then: impl FnOnce(&mut Runtime, bool) -> R) -> R {
    let outcome = match with(|rt| rt.begin_run(ix)).or_else(|| empty_first(ix, owner)) {
        Some(body) => catch(move || body.run()).map_err(Some),
        None => Err(None),
    };
    with(|rt| {
        let awaited = match outcome {
            Ok(changed) => rt.end_run(ix, changed),
            Err(Some(panic)) => rt.fail_run(ix, panic),
            Err(None) => rt.skip_run(ix),
        };
        then(rt, awaited)
    })
}

/// Leaves the node that ran last, which may be freed before the next one runs.
fn step_aside(owner: Ix) {
    with(|rt| {
        rt.owner = owner;
        rt.graph.tracking.observer = NIL;
    });
}

/// Disposes what the last run of `ix` made, and begins the next, unless that is not to be after all.
#[inline(never)]
fn empty_first(ix: Ix, owner: Ix) -> Option<Rc<dyn Body>> {
    step_aside(owner);
    let (id, is_effect) = with(|rt| {
        (
            rt.graph.nodes[ix].id(),
            rt.graph.nodes[ix].kind() == kind::EFFECT,
        )
    });
    if let Some(panic) = dispose::empty(ix).0 {
        if !is_effect {
            with(|rt| rt.record_failed_run(ix, panic));
            return None;
        }
        with(|rt| rt.fail(id, panic));
        // The first panic is recorded, and one from stopping would come second.
        _ = catch(|| crate::effect::stop(id));
    }
    with(|rt| {
        let node = &mut rt.graph.nodes[ix];
        if is_effect && !node.is_active_effect() {
            node.flags |= STALE | TOLD;
            return None;
        }
        // A child that is left is disposed, and only waits for a call inside it to return.
        let waiting = std::mem::take(&mut node.last_child);
        let body = rt.begin_run(ix);
        rt.graph.nodes[ix].last_child = waiting;
        body
    })
}

#[cold]
fn reap(owner: Ix) {
    step_aside(owner);
    dispose::reap();
}

/// Runs effects until none waits. The caller holds the last batch open.
#[inline(never)]
pub(crate) fn run_effects() {
    let outer = with(Runtime::descend);
    let mut next = NIL;
    loop {
        if next == NIL {
            match with(|rt| rt.next_in_flush(outer.base)) {
                Ok(NIL) => return with(|rt| rt.ascend(&outer)),
                Ok(ix) => next = ix,
                Err(id) => runaway(id),
            }
        } else if run(next, outer.owner, |rt, awaited| {
            next = if awaited {
                NIL
            } else {
                rt.graph.resume_check(outer.base)
            };
            awaited
        }) {
            reap(outer.owner);
        }
    }
}

/// Gives a new effect its first run.
pub(crate) fn start_effect(id: Id, place: Place) {
    let Some((outer, _batch)) =
        with(|rt| (rt.nesting < NESTING_LIMIT).then(|| (rt.descend(), rt.open_batch())))
    else {
        too_deep(id, place)
    };
    if run(id.ix(), outer.owner, |_, awaited| awaited) {
        reap(outer.owner);
    }
    let failure = with(|rt| {
        rt.ascend(&outer);
        rt.claim_failure(id)
    });
    if let Some(panic) = failure {
        resume_unwind(panic);
    }
}

/// Brings a live computed up to date, subscribes the observer if `tracked`, and gives `take` the
/// node, unless it has been freed meanwhile. The caller holds a batch open.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn pull<R>(
    id: Id,
    tracked: bool,
    place: Place,
    take: impl FnOnce(&Node) -> R,
) -> Option<R> {
    let Some((outer, mut next)) = with(|rt| rt.begin_pull(id)) else {
        cannot_pull(id, tracked, place)
    };
    let mut awaited = false;
    while next != NIL {
        let all_checked;
        (awaited, all_checked) = run(next, outer.owner, |rt, awaited| {
            (awaited, rt.graph.checks.len() == outer.base)
        });
        if next == id.ix() && all_checked {
            // If it disposed itself, its value is taken before it is freed.
            break;
        }
        if std::mem::take(&mut awaited) {
            reap(outer.owner);
        }
        next = with(|rt| rt.next_in_pull(id, outer.base));
    }
    end_pull(id, tracked, awaited, &outer, take)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn end_pull<R>(
    id: Id,
    tracked: bool,
    awaited: bool,
    outer: &Outer,
    take: impl FnOnce(&Node) -> R,
) -> Option<R> {
    let (taken, unusual) = with(|rt| {
        rt.ascend(outer);
        let node = rt.graph.nodes.get(id)?;
        let found = (take(node), node.has(STALE | UNRUN));
        if tracked {
            rt.graph.track(id.ix());
        }
        Some(found)
    })?;
    if unusual || awaited {
        end_unusual_pull(id, awaited);
    }
    Some(taken)
}

#[cold]
fn end_unusual_pull(id: Id, awaited: bool) {
    let failure = with(|rt| {
        // It wrote to its own inputs, and its newest subscriber missed the mark.
        if rt.graph.nodes[id.ix()].has(STALE) {
            rt.graph.mark_subs(id.ix());
        }
        rt.graph.nodes[id.ix()]
            .has(UNRUN)
            .then(|| rt.claim_failure(id))?
    });
    if awaited {
        dispose::reap();
    }
    if let Some(panic) = failure {
        resume_unwind(panic);
    }
}

#[cold]
fn cannot_pull(id: Id, tracked: bool, place: Place) -> ! {
    let cycle = with(|rt| {
        if tracked {
            rt.graph.track(id.ix());
        }
        rt.graph.nodes[id.ix()].has(RUNNING)
    });
    if !cycle {
        too_deep(id, place);
    }
    panic!(
        "the computed {} reads itself, directly or through a cycle of other computeds, at {place}",
        origin(id)
    )
}

#[cold]
fn too_deep(id: Id, place: Place) -> ! {
    panic!(
        "computeds and effects are nested too deep at {place}: the limit is {NESTING_LIMIT}, and \
         the next was {}. Read a long chain of computeds from its start first, so that each finds \
         the one before it ready",
        origin(id)
    )
}
