//! Runs the computeds and effects that the graph's checks ask for.

use super::arena::{Id, Ix, NIL};
use super::graph::set_changed;
use super::node::{
    BEREFT, CHECKING, Code, Content, DYING, FEEDS, Kind, OUTLIVED, OWED, OWNS, Outcome, PAUSED,
    PINS, Pass, READ_EARLY, RETIRED, RETRYING, RUNNING, STALE, TOLD, UNRUN, UNSETTLED, Value,
};
use super::panics::{Abandoned, Panic};
use super::{Runtime, catch, dispose, effects, with};

/// What a computed does with a result that equals its last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equal {
    KeepOld,
    /// The old one may hold handles that have been disposed.
    Renew,
}

/// What a series of runs interrupts, and goes back to.
#[derive(Clone, Copy)]
pub(super) struct Outer {
    first_runs: u32,
    owner: Ix,
    running: Ix,
    cursor: Ix,
    expected: Ix,
    pass: Pass,
    /// The checks below this are not the series' own.
    pub base: usize,
}

impl Runtime {
    #[inline]
    pub(super) fn outer(&self) -> Outer {
        Outer {
            first_runs: self.first_runs,
            owner: self.owner,
            running: self.graph.tracking.running,
            cursor: self.graph.tracking.cursor,
            expected: self.graph.tracking.expected,
            pass: self.graph.tracking.pass,
            base: self.graph.checks.len(),
        }
    }

    #[inline]
    pub(super) fn return_to(&mut self, outer: &Outer) {
        debug_assert_eq!(self.graph.checks.len(), outer.base, "a check was left open");
        self.first_runs = outer.first_runs;
        self.owner = outer.owner;
        self.graph.tracking.running = outer.running;
        self.graph.tracking.cursor = outer.cursor;
        self.graph.tracking.expected = outer.expected;
        self.graph.tracking.pass = outer.pass;
    }

    /// `None` if the run has more to it than usual.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_usual_run(&mut self, ix: Ix) -> Option<Box<dyn Code>> {
        let is_usual = !self.graph.nodes[ix].has(OWNS | FEEDS | OUTLIVED | OWED | DYING);
        is_usual.then(|| self.begin_run(ix))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_run(&mut self, ix: Ix) -> Box<dyn Code> {
        let node = &mut self.graph.nodes[ix];
        node.clear(STALE | TOLD | CHECKING);
        node.set(RUNNING);
        node.count_run();
        let (code, first_dep) = (node.code.take(), node.first_dep);
        self.owner = ix;
        self.graph.start_tracking(ix, first_dep);
        code.expect("only a node with code is run, and not inside itself")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_run(&mut self, ix: Ix, code: Box<dyn Code>, outcome: Outcome) {
        self.graph.drop_unread(ix);
        let node = &mut self.graph.nodes[ix];
        // The slot is empty, and looking would cost.
        std::mem::forget(node.code.replace(code));
        node.clear(RUNNING);
        if node.has(UNRUN | STALE) || node.has(PINS | READ_EARLY | OWED | BEREFT) {
            self.end_unusual_run(ix, outcome);
        } else if outcome != Outcome::Same {
            set_changed(self.graph.links.slots(), ix, node.first_sub);
        }
    }

    #[inline(never)]
    fn end_unusual_run(&mut self, ix: Ix, outcome: Outcome) {
        let node = &mut self.graph.nodes[ix];
        let readers_are_fresh = node.take(RETRYING | READ_EARLY);
        // A value after none is a change, even if it equals the one before the panic.
        if (node.take(UNRUN) || outcome != Outcome::Same) && node.first_sub != NIL {
            self.graph.commit(ix);
            if readers_are_fresh {
                self.graph.mark_subs(ix);
            }
        }
        self.leave_run(ix);
    }

    /// The last of any run that is not the usual one.
    #[inline]
    fn leave_run(&mut self, ix: Ix) {
        let node = &mut self.graph.nodes[ix];
        node.clear(RUNNING);
        if !node.has(STALE) {
            node.clear(BEREFT);
            self.release_retired(ix);
        } else if node.kind == Kind::Effect {
            node.set(UNSETTLED);
            self.graph.mark_subs(ix);
        }
        self.unpin(ix);
    }

    /// The node keeps its old links too: what it would have read next is unknown.
    #[cold]
    pub(super) fn fail_run(
        &mut self,
        ix: Ix,
        code: Option<Box<dyn Code>>,
        panic: Panic,
    ) -> Option<Panic> {
        self.graph.drop_repeats(ix);
        self.graph.rearm(ix);
        let node = &mut self.graph.nodes[ix];
        node.code = code.or(node.code.take());
        let id = node.tag.id();
        let is_excused = node.has(RETIRED) || node.has(OWED) && panic.is::<Abandoned>();
        let excused = if is_excused && !node.has(UNRUN) {
            Some(panic)
        } else {
            if node.kind == Kind::Computed {
                node.set(UNRUN);
                if !node.take(RETRYING) {
                    self.graph.commit(ix);
                }
            }
            self.fail(id, panic);
            None
        };
        self.leave_run(ix);
        excused
    }

    pub(super) fn fail(&mut self, id: Id, panic: Panic) {
        self.failures.push((id, panic));
        self.graph.has_chores = true;
    }

    pub(super) fn claim_failure(&mut self, id: Id) -> Option<Panic> {
        let at = self.failures.iter().rposition(|failure| failure.0 == id)?;
        Some(self.failures.remove(at).1)
    }

    /// Counts `ix` as running, so that it stays while its children go. Returns what they call for.
    fn prepare_run(&mut self, ix: Ix) -> Equal {
        self.owner = ix;
        self.graph.tracking.running = ix;
        self.graph.tracking.suspend();
        let node = &mut self.graph.nodes[ix];
        node.clear(STALE | TOLD | CHECKING);
        node.set(RUNNING);
        let (outlived, is_computed) = (node.take(OUTLIVED), node.kind == Kind::Computed);
        let has_handle = |it: Ix| it != ix && self.graph.nodes[it].kind != Kind::Cleanup;
        let outlived = outlived || is_computed && self.subtree(ix).any(has_handle);
        if outlived {
            Equal::Renew
        } else {
            Equal::KeepOld
        }
    }

    /// The signal whose read has asked `ix` to run, if that is an effect which feeds it.
    fn fed_for_reader(&self, ix: Ix) -> Option<Ix> {
        let (nodes, &(sub, _)) = (&self.graph.nodes, self.graph.checks.last()?);
        (nodes[ix].has(FEEDS) && nodes[sub].kind == Kind::Signal).then_some(sub)
    }

    /// Puts off the run of an effect that has been paused or stopped. Returns whether it did.
    fn skip_if_inactive(&mut self, ix: Ix) -> bool {
        // An effect that ends together with the signal it feeds still keeps that fresh for cleanups.
        let is_needed = self
            .fed_for_reader(ix)
            .is_some_and(|fed| self.graph.nodes[fed].has(DYING));
        let node = &mut self.graph.nodes[ix];
        let is_inactive =
            node.kind == Kind::Effect && (node.has(PAUSED) || node.has(DYING) && !is_needed);
        if is_inactive {
            node.clear(RUNNING | CHECKING);
            node.set(STALE | TOLD);
            self.unpin(ix);
        }
        is_inactive
    }

    /// Whatever was computed from a renewed value may hold the same handles.
    fn pass_on_renewal(&mut self, ix: Ix) {
        let readers: Vec<Ix> = self.graph.subs(ix).map(|(_, link)| link.sub).collect();
        for reader in readers {
            if self.graph.nodes[reader].kind == Kind::Computed {
                self.graph.nodes[reader].set(OUTLIVED);
            }
        }
    }
}

/// Runs `first`, unless that is `NIL`, and then each node that `next` gives until it gives `NIL`.
/// The last stays the owner until the caller goes back to its [`Outer`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn run_all(first: Ix, next: impl Fn(&mut Runtime) -> Ix + Copy) {
    let mut ix = first;
    while ix != NIL {
        let mut begun = with(|rt| rt.begin_usual_run(ix));
        if begun.is_none() {
            run_with_care(ix);
        }
        while let Some(mut code) = begun {
            let outcome = match catch(|| code.run(Equal::KeepOld)) {
                Ok(outcome) => outcome,
                Err(panic) => {
                    fail(ix, Some(code), panic);
                    break;
                }
            };
            // One borrow ends a run, finds the next and begins it.
            (ix, begun) = with(move |rt| {
                rt.end_run(ix, code, outcome);
                let ix = next(rt);
                (
                    ix,
                    if ix == NIL {
                        None
                    } else {
                        rt.begin_usual_run(ix)
                    },
                )
            });
            if ix == NIL {
                return;
            }
            if begun.is_none() {
                run_with_care(ix);
            }
        }
        ix = next_apart(next);
    }
}

#[inline(never)]
fn next_apart(next: impl Fn(&mut Runtime) -> Ix) -> Ix {
    with(next)
}

#[cold]
pub(super) fn fail(ix: Ix, code: Option<Box<dyn Code>>, panic: Panic) {
    drop(with(|rt| rt.fail_run(ix, code, panic)));
}

/// A run that has more to it: above all, disposing what the last one made.
#[inline(never)]
fn run_with_care(ix: Ix) {
    let Some((id, is_effect, equal)) = with(|rt| {
        let node = &rt.graph.nodes[ix];
        let (id, is_effect) = (node.tag.id(), node.kind == Kind::Effect);
        (!rt.skip_if_inactive(ix)).then(|| (id, is_effect, rt.prepare_run(ix)))
    }) else {
        return;
    };
    let _circumstances = (Early::start(ix), with(|rt| rt.excuse(ix)));
    if let Some(panic) = dispose::empty(id).0 {
        if !is_effect {
            return fail(ix, None, panic);
        }
        with(|rt| rt.fail(id, panic));
        // The first panic is recorded, and one from stopping would come second.
        _ = catch(|| effects::stop(id));
    }
    let Some(mut code) = with(|rt| (!rt.skip_if_inactive(ix)).then(|| rt.begin_run(ix))) else {
        return;
    };
    match catch(|| code.run(equal)) {
        Ok(outcome) => with(|rt| {
            rt.end_run(ix, code, outcome);
            if outcome == Outcome::Renewed {
                rt.pass_on_renewal(ix);
            }
        }),
        Err(panic) => fail(ix, Some(code), panic),
    }
}

/// While this lives, an effect is running for a reader of what it feeds, ahead of its turn.
struct Early;

impl Early {
    fn start(ix: Ix) -> Option<Self> {
        with(|rt| {
            let is_early = rt.fed_for_reader(ix).is_some();
            rt.early_runs += u32::from(is_early);
            is_early.then(|| Self)
        })
    }
}

impl Drop for Early {
    fn drop(&mut self) {
        with(|rt| (rt.early_runs, rt.has_run_early) = (rt.early_runs - 1, true));
    }
}

/// The innermost effect or computed on the stack.
pub(crate) fn running() -> Option<Id> {
    with(|rt| {
        let ix = rt.graph.tracking.running;
        (ix != NIL).then(|| rt.graph.nodes[ix].tag.id())
    })
}

/// Called by the running computed, when it has a result for the first time.
#[inline]
pub(crate) fn give_first_value(value: Value) {
    with(|rt| rt.graph.nodes[rt.graph.tracking.running].content = Content::Value(value));
}
