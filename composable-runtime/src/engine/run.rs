//! Runs the computeds and effects that the graph's checks ask for.
//!
//! The functions that call users' closures stay on the stack while those nest, so they hold few
//! locals: the bookkeeping is in methods that have returned by then.

use std::panic::resume_unwind;
use std::rc::Rc;

use super::arena::flag::{CHECKING, DYING, ENTERED, PAUSED, RETRYING, RUNNING, STALE, TOLD, UNRUN};
use super::arena::{Body, Id, Ix, NIL, kind};
use super::graph::Tracking;
use super::origin::{Place, origin};
use super::queue::RUN_BITS;
use super::{Panic, Runtime, catch, dispose, with};

/// How often one effect may run in one flush.
const RUN_LIMIT: u64 = 1_000;

/// How deep computeds and first runs of effects may nest. A debug build reaches this on 2 MiB.
const NESTING_LIMIT: u32 = 1_024;

/// What has to happen next, outside the borrow.
enum Step {
    Run(Ix, Rc<dyn Body>),
    Aside(Aside),
    Done,
}

#[derive(Clone, Copy)]
enum Aside {
    /// Dispose what this node's last run made, then run it.
    Empty(Ix),
    /// Free the subtrees that waited for the run that has just ended.
    Reap,
    /// Report an effect that does not settle.
    Runaway(Id),
}

/// One pull or flush: its part of the check stack, and the context to go back to.
struct Pass {
    base: usize,
    flushing: bool,
    owner: Ix,
    tracking: Tracking,
}

impl Runtime {
    #[inline]
    fn begin_pass(&mut self, flushing: bool) -> Pass {
        self.nesting += 1;
        Pass {
            base: self.graph.checks.len(),
            flushing,
            owner: self.owner,
            tracking: self.graph.tracking,
        }
    }

    #[inline]
    fn next_step(&mut self, pass: &Pass) -> Step {
        if let Some(ix) = self.graph.resume_check(pass.base) {
            return self.begin_run(ix);
        }
        if pass.flushing
            && let Some(step) = self.next_effect(pass)
        {
            return step;
        }
        self.nesting -= 1;
        self.owner = pass.owner;
        self.graph.tracking = pass.tracking;
        Step::Done
    }

    #[inline]
    fn next_effect(&mut self, pass: &Pass) -> Option<Step> {
        loop {
            let (age, ix) = self.graph.queue.pop()?;
            let node = &mut self.graph.nodes[ix];
            let state = node.flags & (kind::MASK | STALE | PAUSED | DYING);
            if state != kind::EFFECT | STALE || node.word >> RUN_BITS != age {
                continue;
            }
            let again = std::mem::replace(&mut node.stamp, self.flushes) == self.flushes;
            let runs = if again {
                (node.word - (age << RUN_BITS)).min(RUN_LIMIT + 1)
            } else {
                0
            };
            node.word = (age << RUN_BITS) + runs + 1;
            if runs >= RUN_LIMIT {
                node.flags &= !(STALE | TOLD);
                let id = node.id();
                self.graph.rearm(ix);
                if runs == RUN_LIMIT {
                    return Some(Step::Aside(Aside::Runaway(id)));
                }
            } else if let Some(ix) = self.graph.check(ix, pass.base) {
                return Some(self.begin_run(ix));
            }
        }
    }

    #[inline]
    fn begin_run(&mut self, ix: Ix) -> Step {
        let node = &mut self.graph.nodes[ix];
        if node.last_child != NIL {
            node.flags = node.flags & !CHECKING | RUNNING;
            return Step::Aside(Aside::Empty(ix));
        }
        self.start_closure(ix)
    }

    #[inline]
    fn start_closure(&mut self, ix: Ix) -> Step {
        let node = &mut self.graph.nodes[ix];
        node.flags = node.flags & !(STALE | TOLD | CHECKING) | RUNNING;
        let body = node
            .body
            .clone()
            .expect("computeds and effects keep their bodies");
        self.owner = ix;
        self.graph.start_tracking(ix);
        #[cfg(debug_assertions)]
        self.apps.runs.count(ix);
        Step::Run(ix, body)
    }

    #[inline]
    fn end_run(&mut self, ix: Ix, outcome: Result<Option<u64>, Panic>, pass: &Pass) -> Step {
        match outcome {
            Ok(changed) => {
                self.graph.drop_unread(ix);
                let node = &mut self.graph.nodes[ix];
                let recovered = node.has(UNRUN);
                if let Some(word) = changed {
                    node.word = word;
                    self.graph.commit(ix);
                }
                if recovered {
                    self.recover(ix);
                }
            }
            Err(panic) => self.fail_run(ix, panic),
        }
        self.leave_run(ix, pass)
    }

    #[inline]
    fn leave_run(&mut self, ix: Ix, pass: &Pass) -> Step {
        if self.unpin(ix, RUNNING) {
            self.reap_step(pass)
        } else {
            self.next_step(pass)
        }
    }

    /// The owner is about to be freed, so it cannot stay current.
    #[cold]
    fn reap_step(&mut self, pass: &Pass) -> Step {
        self.owner = pass.owner;
        self.graph.tracking.observer = NIL;
        Step::Aside(Aside::Reap)
    }

    /// A value after none is a change, even if it equals the one before the panic.
    fn recover(&mut self, ix: Ix) {
        let node = &mut self.graph.nodes[ix];
        let unannounced = node.has(RETRYING);
        node.flags &= !(UNRUN | RETRYING);
        if node.first_sub != NIL {
            self.graph.commit(ix);
            if unannounced {
                self.graph.mark_subs(ix);
            }
        }
    }

    #[cold]
    fn fail_run(&mut self, ix: Ix, panic: Panic) {
        self.graph.keep_unread(ix);
        let node = &mut self.graph.nodes[ix];
        let id = node.id();
        if node.kind() == kind::COMPUTED {
            let news = !node.has(RETRYING);
            node.flags = node.flags & !RETRYING | UNRUN;
            if news {
                self.graph.commit(ix);
            }
        }
        self.fail(id, panic);
    }

    pub(crate) fn fail(&mut self, id: Id, panic: Panic) {
        self.failures.push((id, panic));
        self.chores = true;
    }

    fn claim_failure(&mut self, id: Id) -> Option<Panic> {
        let at = self.failures.iter().rposition(|failure| failure.0 == id)?;
        Some(self.failures.remove(at).1)
    }

    /// A computed with no value runs when read, unless its last panic has yet to reach a reader.
    fn must_retry(&self, id: Id) -> bool {
        self.graph.nodes[id.ix()].has(UNRUN) && !self.failures.iter().any(|failure| failure.0 == id)
    }

    #[inline]
    fn begin_pull(&mut self, id: Id, check: bool) -> (Pass, Step) {
        let pass = self.begin_pass(false);
        let next = if check {
            self.graph.check(id.ix(), pass.base)
        } else {
            self.graph.nodes[id.ix()].flags |= RETRYING;
            Some(id.ix())
        };
        let step = match next {
            Some(ix) => self.begin_run(ix),
            None => self.next_step(&pass),
        };
        (pass, step)
    }

    /// Subscribes the observer to a computed that has been pulled, or has failed to be.
    #[inline]
    fn track_pulled(&mut self, ix: Ix) {
        self.graph.track(ix);
        // It wrote to its own inputs, and the newcomer missed the mark.
        if self.graph.nodes[ix].has(STALE) && self.graph.tracking.observer != NIL {
            self.graph.mark_subs(ix);
        }
    }
}

#[inline]
fn drive(pass: &Pass, mut step: Step) {
    loop {
        step = match step {
            Step::Run(ix, body) => {
                let outcome = catch(|| body.run());
                drop(body);
                with(|rt| rt.end_run(ix, outcome, pass))
            }
            Step::Aside(aside) => step_aside(aside, pass),
            Step::Done => return,
        };
    }
}

#[inline(never)]
fn step_aside(aside: Aside, pass: &Pass) -> Step {
    with(|rt| {
        rt.owner = pass.owner;
        rt.graph.tracking.observer = NIL;
    });
    match aside {
        Aside::Empty(ix) => return empty_and_run(ix, pass),
        Aside::Reap => dispose::reap(),
        Aside::Runaway(id) => {
            let origin = origin(id);
            let Err(panic) = catch(|| -> std::convert::Infallible {
                panic!(
                    "the effect {origin} ran {RUN_LIMIT} times in one flush without settling: it \
                     keeps changing what it reads, by itself or through other effects"
                )
            });
            with(|rt| rt.fail(id, panic));
        }
    }
    with(|rt| rt.next_step(pass))
}

fn empty_and_run(ix: Ix, pass: &Pass) -> Step {
    let failure = dispose::empty(ix).0;
    let (id, is_effect) = with(|rt| {
        (
            rt.graph.nodes[ix].id(),
            rt.graph.nodes[ix].kind() == kind::EFFECT,
        )
    });
    if let Some(panic) = failure {
        if !is_effect {
            return with(|rt| {
                rt.graph.nodes[ix].flags &= !(STALE | TOLD);
                rt.end_run(ix, Err(panic), pass)
            });
        }
        with(|rt| rt.fail(id, panic));
        // The first panic is recorded, and one from stopping would come second.
        _ = catch(|| crate::effect::stop(id));
    }
    with(|rt| {
        let node = &mut rt.graph.nodes[ix];
        if is_effect && node.has(DYING | PAUSED) {
            node.flags |= STALE | TOLD;
            rt.leave_run(ix, pass)
        } else {
            rt.start_closure(ix)
        }
    })
}

/// Runs effects until none waits. The caller holds the last batch open.
pub(crate) fn run_effects() {
    let (pass, step) = with(|rt| {
        let pass = rt.begin_pass(true);
        let step = rt.next_step(&pass);
        (pass, step)
    });
    drive(&pass, step);
}

/// Gives a new effect its first run.
pub(crate) fn start_effect(id: Id, place: Place) {
    let started = with(|rt| {
        (rt.nesting < NESTING_LIMIT).then(|| {
            let batch = rt.open_batch();
            (rt.begin_pass(false), rt.start_closure(id.ix()), batch)
        })
    });
    let Some((pass, step, _batch)) = started else {
        too_deep(id, place)
    };
    drive(&pass, step);
    if let Some(panic) = with(|rt| rt.claim_failure(id)) {
        resume_unwind(panic);
    }
}

/// Brings a live computed up to date and subscribes the observer, if `tracked`, then gives `take`
/// the node before anything can free it. The caller holds a batch open.
#[inline]
pub(crate) fn pull<R>(
    id: Id,
    tracked: bool,
    place: Place,
    take: impl FnOnce(&super::arena::Node) -> R,
) -> R {
    let outermost = refresh(id, tracked, place);
    finish_pull(id, tracked, outermost, take)
}

#[inline]
fn refresh(id: Id, tracked: bool, place: Place) -> bool {
    let (outermost, mut next) = with(|rt| {
        let node = &rt.graph.nodes[id.ix()];
        if node.has(RUNNING) || rt.nesting >= NESTING_LIMIT {
            return None;
        }
        let check = node.has(STALE | CHECKING);
        let outermost = rt.pin(id.ix());
        Some((
            outermost,
            (check || rt.must_retry(id)).then(|| rt.begin_pull(id, check)),
        ))
    })
    .unwrap_or_else(|| cannot_pull(id, tracked, place));
    while let Some((pass, step)) = next {
        drive(&pass, step);
        next = with(|rt| rt.must_retry(id).then(|| rt.begin_pull(id, false)));
    }
    outermost
}

#[inline]
fn finish_pull<R>(
    id: Id,
    tracked: bool,
    outermost: bool,
    take: impl FnOnce(&super::arena::Node) -> R,
) -> R {
    let (taken, failure, awaited) = with(|rt| {
        if tracked {
            rt.track_pulled(id.ix());
        }
        let node = &rt.graph.nodes[id.ix()];
        let taken = take(node);
        let failure = if node.has(UNRUN) {
            rt.claim_failure(id)
        } else {
            None
        };
        (taken, failure, outermost && rt.unpin(id.ix(), ENTERED))
    });
    if awaited {
        dispose::reap();
    }
    if let Some(panic) = failure {
        resume_unwind(panic);
    }
    taken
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
