//! Running computeds and effects, and starting, stopping and pausing effects.
//!
//! A run has a short way and a long one. The *usual* run is `begin_run`, the closure and `end_run`.
//! One that has children to dispose, or to do with feeding or a disposal, takes `run_with_care`.

use std::panic::{Location, resume_unwind};

use super::flush::Batch;
use super::{dispose, scope};
use crate::engine::panics::{Abandoned, Panic, catch};
use crate::engine::state::{
    Activity, Bookmark, Code, DELAYS_DISPOSAL, DEPENDENCY_DISPOSED, Equal, FEEDS_SIGNAL, Freshness,
    HANDLES_DISPOSED, HAS_FRESH_READERS, Id, Ix, Kind, LAST_READER, NIL, NO_RESULT, Outcome,
    PAUSED, Value, WOKE_ITSELF,
};
use crate::engine::{Runtime, services, with};

/// What a series of runs interrupts, and goes back to.
#[derive(Clone, Copy)]
pub(crate) struct Interrupted {
    first_runs: u32,
    owner: Ix,
    reads: Bookmark,
    /// The count before the series, from which a read can tell that an effect ran early in it.
    pub(super) early_runs_ended: u32,
    /// The checks below this are not the series' own.
    pub base: usize,
}

impl Runtime {
    /// How many first runs are inside each other.
    #[inline(always)]
    pub(crate) fn first_runs(&mut self) -> &mut u32 {
        &mut self.running.first_runs
    }

    /// Notes what is under way, for `return_to` once other nodes have run.
    #[inline]
    pub(crate) fn interrupted(&self) -> Interrupted {
        Interrupted {
            first_runs: self.running.first_runs,
            owner: self.running.owner,
            reads: self.graph.bookmark(),
            early_runs_ended: self.running.early_runs_ended,
            base: self.graph.open_checks(),
        }
    }

    #[inline]
    pub(crate) fn return_to(&mut self, outer: &Interrupted) {
        debug_assert_eq!(
            self.graph.open_checks(),
            outer.base,
            "a check was left open"
        );
        self.running.first_runs = outer.first_runs;
        self.running.owner = outer.owner;
        self.graph.return_to(outer.reads);
    }

    /// `None` if the run has more to it than usual.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn begin_usual_run(&mut self, ix: Ix) -> Option<Box<dyn Code>> {
        let is_usual = self.graph[ix].can_simply_run();
        is_usual.then(|| self.begin_run(ix))
    }

    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn begin_run(&mut self, ix: Ix) -> Box<dyn Code> {
        let node = &mut self.graph[ix];
        node.set_freshness(Freshness::Fresh);
        node.set_activity(Activity::Running);
        node.count_run();
        let (code, first_dep) = (node.code_slot().take(), node.first_dep());
        self.running.owner = ix;
        self.graph.start_tracking(ix, first_dep);
        code.expect("only a node with code is run, and not inside itself")
    }

    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn end_run(&mut self, ix: Ix, code: Box<dyn Code>, outcome: Outcome) {
        self.graph.drop_unread(ix);
        let node = &mut self.graph[ix];
        // `begin_run` emptied the slot, so this leaks nothing, and saves a drop's test for `None`.
        std::mem::forget(node.code_slot().replace(code));
        node.set_activity(Activity::Idle);
        if node.has(NO_RESULT)
            || node.is_stale()
            || node.has(DELAYS_DISPOSAL | HAS_FRESH_READERS | LAST_READER | DEPENDENCY_DISPOSED)
        {
            self.end_unusual_run(ix, outcome);
        } else if outcome != Outcome::Same {
            let first_sub = node.first_sub();
            self.graph.flag_readers(ix, first_sub);
        }
    }

    #[inline(never)]
    fn end_unusual_run(&mut self, ix: Ix, outcome: Outcome) {
        let node = &mut self.graph[ix];
        let readers_are_fresh = node.take(HAS_FRESH_READERS);
        // A value after none is a change, even if it equals the one before the panic.
        if (node.take(NO_RESULT) || outcome != Outcome::Same) && node.has_readers() {
            self.graph.commit(ix);
            if readers_are_fresh {
                self.graph.mark_subs(ix);
            }
        } else if readers_are_fresh && self.graph[ix].is_stale() {
            // The mark that made it stale may have come before those readers did.
            self.graph.mark_subs(ix);
        }
        self.leave_run(ix);
    }

    /// The last of any run that is not the usual one.
    #[inline]
    fn leave_run(&mut self, ix: Ix) {
        let node = &mut self.graph[ix];
        node.set_activity(Activity::Idle);
        if !node.is_stale() {
            node.clear(DEPENDENCY_DISPOSED);
            self.release_retired(ix);
        } else if node.kind() == Kind::Effect {
            // It was marked during its own run. What it feeds is as stale as it is.
            node.set(WOKE_ITSELF);
            self.graph.mark_subs(ix);
        }
        self.let_disposal_go_on(ix);
    }

    /// Ends a run that panicked. With no `code`, a cleanup panicked before the closure could begin.
    ///
    /// The node keeps the links of its last run too, since what it would have read next is unknown.
    /// The panic is recorded, unless a disposal is to blame and the last value will do. Then it is
    /// returned, to be dropped outside the borrow.
    #[cold]
    pub(super) fn fail_run(
        &mut self,
        ix: Ix,
        code: Option<Box<dyn Code>>,
        panic: Panic,
    ) -> Option<Panic> {
        if code.is_some() {
            self.graph.drop_unread_after_panic(ix);
        }
        self.graph.drop_repeats(ix);
        self.graph.rearm(ix);
        let node = &mut self.graph[ix];
        if code.is_some() {
            *node.code_slot() = code;
        }
        let id = node.id();
        let may_keep_last_value =
            node.is_retired() || node.has(LAST_READER) && panic.is::<Abandoned>();
        let ignored = if may_keep_last_value && !node.has(NO_RESULT) {
            Some(panic)
        } else {
            if node.kind() == Kind::Computed {
                let readers_are_fresh = node.take(HAS_FRESH_READERS);
                // Its readers have met a panic already. Waking them for each further try would
                // never end.
                let is_retry = readers_are_fresh && node.has(NO_RESULT);
                node.set(NO_RESULT);
                if !is_retry {
                    self.graph.commit(ix);
                    if readers_are_fresh {
                        self.graph.mark_subs(ix);
                    }
                }
            }
            self.record_failure(id, panic);
            None
        };
        self.leave_run(ix);
        ignored
    }

    /// Keeps a panic until a reader claims it, or else until the flush ends and resumes it.
    pub(super) fn record_failure(&mut self, id: Id, panic: Panic) {
        self.running.failures.push((id, panic));
        self.graph.set_chores(true);
    }

    pub(super) fn claim_failure(&mut self, id: Id) -> Option<Panic> {
        let at = self
            .running
            .failures
            .iter()
            .rposition(|failure| failure.0 == id)?;
        Some(self.running.failures.remove(at).1)
    }

    pub(crate) fn failure_count(&self) -> usize {
        self.running.failures.len()
    }

    /// Takes the panics of computeds, among all but the first `from`.
    pub(crate) fn claim_failures_of_computeds(&mut self, from: usize) -> Vec<(Id, Panic)> {
        let (from, graph) = (from.min(self.running.failures.len()), &mut self.graph);
        let is_computed = |it: &mut (Id, _)| {
            (graph.get_even_retired(it.0)).is_some_and(|node| node.kind() == Kind::Computed)
        };
        Vec::from_iter(self.running.failures.extract_if(from.., is_computed))
    }

    /// Counts `ix` as running, so that it stays while its children go. If its old value may hold
    /// handles to those, even an equal result has to replace it.
    fn prepare_run(&mut self, ix: Ix) -> Equal {
        self.running.owner = ix;
        self.graph.start_untracked(ix);
        let node = &mut self.graph[ix];
        node.set_freshness(Freshness::Fresh);
        node.set_activity(Activity::Running);
        let (has_dead_handles, is_computed) =
            (node.take(HANDLES_DISPOSED), node.kind() == Kind::Computed);
        let has_handle = |it: Ix| it != ix && self.graph[it].kind() != Kind::Cleanup;
        let has_dead_handles =
            has_dead_handles || is_computed && self.tree.subtree(&self.graph, ix).any(has_handle);
        if has_dead_handles {
            Equal::Renew
        } else {
            Equal::KeepOld
        }
    }

    /// The signal whose read has asked `ix` to run, if that is an effect which feeds it.
    fn fed_for_reader(&self, ix: Ix) -> Option<Ix> {
        let (nodes, sub) = (&self.graph, self.graph.innermost_check()?);
        (nodes[ix].has(FEEDS_SIGNAL) && nodes[sub].kind() == Kind::Signal).then_some(sub)
    }

    /// Puts off the run of an effect that has been paused or stopped. Returns whether it did.
    fn skip_if_inactive(&mut self, ix: Ix) -> bool {
        // An effect that ends together with the signal it feeds still keeps that fresh for cleanups.
        let is_needed = self
            .fed_for_reader(ix)
            .is_some_and(|fed| self.graph[fed].is_disposed());
        let node = &mut self.graph[ix];
        let is_inactive =
            node.kind() == Kind::Effect && (node.has(PAUSED) || node.is_disposed() && !is_needed);
        if is_inactive {
            node.set_activity(Activity::Idle);
            node.set_freshness(Freshness::StaleWithReaders);
            self.let_disposal_go_on(ix);
        }
        is_inactive
    }

    /// Whatever was computed from a renewed value may hold the same handles.
    fn pass_on_renewal(&mut self, ix: Ix) {
        let readers: Vec<Ix> = self.graph.subs(ix).map(|(_, link)| link.sub()).collect();
        for reader in readers {
            if self.graph[reader].kind() == Kind::Computed {
                self.graph[reader].set(HANDLES_DISPOSED);
            }
        }
    }
}

/// Runs `first`, unless that is `NIL`, and then each node that `next` gives until it gives `NIL`.
/// The last stays the owner until the caller goes back to its [`Interrupted`].
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
pub(crate) fn run_all(first: Ix, next: impl Fn(&mut Runtime) -> Ix + Copy) {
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
        ix = next_not_inlined(next);
    }
}

/// After a panic or a run with care. It spares `run_all` a second inlined copy of `next`.
#[inline(never)]
fn next_not_inlined(next: impl Fn(&mut Runtime) -> Ix) -> Ix {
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
        let node = &rt.graph[ix];
        let (id, is_effect) = (node.id(), node.kind() == Kind::Effect);
        (!rt.skip_if_inactive(ix)).then(|| (id, is_effect, rt.prepare_run(ix)))
    }) else {
        return;
    };
    let _circumstances = (EarlyRun::start(ix), with(|rt| rt.allow_abandoning(ix)));
    if let Some(panic) = dispose::empty(id).0 {
        if !is_effect {
            return fail(ix, None, panic);
        }
        with(|rt| rt.record_failure(id, panic));
        // The first panic is recorded, and one from stopping would come second.
        _ = catch(|| stop(id));
    }
    let Some(mut code) = with(|rt| (!rt.skip_if_inactive(ix)).then(|| rt.begin_run(ix))) else {
        return;
    };
    let run = || {
        let outcome = code.run(equal);
        // A retired effect runs only for its signal's sake. A listener that it has made must not stay.
        if is_effect && with(|rt| rt.graph[ix].is_retired()) {
            dispose::empty(id).resume();
        }
        outcome
    };
    match catch(run) {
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
struct EarlyRun;

impl EarlyRun {
    fn start(ix: Ix) -> Option<Self> {
        with(|rt| {
            let is_early = rt.fed_for_reader(ix).is_some();
            rt.running.early_runs += u32::from(is_early);
            is_early.then(|| Self)
        })
    }
}

impl Drop for EarlyRun {
    fn drop(&mut self) {
        with(|rt| {
            rt.running.early_runs -= 1;
            rt.running.early_runs_ended = rt.running.early_runs_ended.wrapping_add(1);
        });
    }
}

/// The innermost effect or computed on the stack.
pub(crate) fn running() -> Option<Id> {
    with(|rt| {
        let ix = rt.graph.running();
        (ix != NIL).then(|| rt.graph[ix].id())
    })
}

/// Called by the running computed, when it has a result for the first time.
#[inline]
pub(crate) fn give_first_value(value: Value) {
    with(|rt| {
        let running = rt.graph.running();
        rt.graph[running].set_value(value);
    });
}

/// Makes an effect in the current scope, and gives it its first run.
#[track_caller]
pub(crate) fn start_effect(code: Box<dyn Code>) -> Id {
    let id = scope::make("effect", Kind::Effect, None, Some(code));
    let _batch = with(|rt| {
        let (age, nodes) = (rt.next_age(), &mut rt.graph);
        nodes[id.ix()].set_effect_age(age);
        // A watch's effect answers for the scope of its callback, which was made just before it.
        if nodes[nodes[id.ix()].parent()].kind() == Kind::Watch {
            nodes[rt.tree.older_sibling(id.ix())].set_effect_age(age);
        }
        Batch::open()
    });
    if let Err(limit) = services::nest(id, true, || first_run(id)) {
        limit.panic(id, Location::caller());
    }
    id
}

#[inline]
fn first_run(id: Id) {
    let (outer, mut code) = with(|rt| (rt.interrupted(), rt.begin_run(id.ix())));
    let failure = match catch(|| code.run(Equal::KeepOld)) {
        Ok(outcome) => with(|rt| {
            rt.end_run(id.ix(), code, outcome);
            None
        }),
        Err(panic) => {
            fail(id.ix(), Some(code), panic);
            with(|rt| rt.claim_failure(id))
        }
    };
    if with(|rt| {
        rt.return_to(&outer);
        rt.graph.later().has_returned()
    }) {
        dispose::resume_disposals();
    }
    // An effect that an early run made may have read a computed that is still running and has no
    // value yet. That is no fault of the user's, and the computed's result will wake it.
    if let Some(panic) =
        failure.filter(|it| !it.is::<Abandoned>() || with(|rt| rt.running.early_runs == 0))
    {
        resume_unwind(panic);
    }
}

/// The effect whose run this is, unless a computed is running inside it.
pub(crate) fn running_effect() -> Option<Id> {
    running().filter(|id| with(|rt| rt.graph[id.ix()].kind() == Kind::Effect))
}

/// Stops an effect, together with the watch that it serves.
pub(crate) fn stop(id: Id) {
    let whole = with(|rt| {
        let parent = rt.graph.get(id)?.parent();
        let parent = &rt.graph[parent];
        Some(if parent.kind() == Kind::Watch {
            parent.id()
        } else {
            id
        })
    });
    if let Some(whole) = whole {
        dispose::dispose(whole);
    }
}

/// A paused effect is still marked and queued, but its turn is passed over, so it stays stale.
pub(crate) fn pause(id: Id) {
    with(|rt| {
        if let Some(node) = rt.graph.get(id) {
            // A check clears the mark as it begins, and `resume` has to find it.
            if node.cancel_check() {
                node.set_freshness(Freshness::StaleWithReaders);
            }
            node.set(PAUSED);
        }
    });
}

pub(crate) fn resume(id: Id) {
    let _batch = with(|rt| {
        let node = rt.graph.get(id)?;
        if node.take(PAUSED) && node.is_stale() {
            // Its place in the queue may be used up, and `mark` would stop at `StaleWithReaders`.
            node.set_freshness(Freshness::Stale);
            rt.graph.mark(id.ix());
        }
        Some(Batch::open())
    });
}

/// From now on, a read of `signal` runs `effect` first if that is due.
pub(crate) fn feed(effect: Id, signal: Id) {
    let _batch = with(|rt| {
        rt.graph
            .get(signal)
            .filter(|node| node.kind() == Kind::Signal)?;
        let node = rt.graph.get_undisposed(effect)?;
        node.set(FEEDS_SIGNAL);
        let is_due = node.is_stale();
        // A check of the signal that is under way must not follow a link that goes now.
        let is_checking = rt.graph[signal.ix()].cancel_check();
        rt.graph.commit_if_tentative(signal.ix());
        rt.graph.link_feeder(effect.ix(), signal.ix());
        if is_due || is_checking {
            rt.graph.mark(signal.ix());
        }
        Some(Batch::open())
    });
}
