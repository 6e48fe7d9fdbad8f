//! Bringing a value up to date, for a read.
//!
//! There are two ways. `pull_at_once` is a short cut for a computed that plainly has to run, and
//! needs no check. `pull_with_care` serves every case: it checks, and runs what the check asks for.

use std::panic::resume_unwind;

use super::dispose;
use super::flush::Batch;
use super::read::{Read, read};
use super::run::{Interrupted, fail, run_all};
use super::scope::origin;
use crate::engine::panics::{Panic, catch, give_up};
use crate::engine::state::{
    Code, Equal, HAS_FRESH_READERS, Id, Ix, Kind, NIL, NO_RESULT, Outcome, Place, UNSEEN, Value,
};
use crate::engine::{Runtime, services, with};

impl Runtime {
    /// Begins the run of a computed that is new, or whose first link has changed.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    fn begin_at_once(&mut self, id: Id, place: Place) -> Option<(Interrupted, Box<dyn Code>)> {
        self.graph.get_even_retired(id)?;
        let node = &self.graph[id.ix()];
        let is_first = node.has(NO_RESULT);
        let must_run = if is_first {
            !node.has_dependencies()
                && self.running.failures.is_empty()
                && self.running.first_runs < services::FIRST_RUN_LIMIT
        } else {
            node.is_stale() && self.graph.first_link_changed(node)
        };
        if !must_run || node.is_running() || !self.services.stack().has_room(is_first) {
            return None;
        }
        if is_first {
            self.graph[id.ix()].set(HAS_FRESH_READERS);
        }
        let outer = self.interrupted();
        let code = self.begin_usual_run(id.ix())?;
        self.running.first_runs += u32::from(is_first);
        // `calls` is for the message of a borrow that fails, which takes a loan under way. With no
        // call there is none, so nothing is pushed, and the `pop` in `end_at_once` finds nothing.
        if !self.running.calls.is_empty() {
            self.running.calls.push(place);
        }
        Some((outer, code))
    }

    /// The first node that a read of `id` has to run, or `NIL`.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    fn first_in_pull(&mut self, id: Id) -> Ix {
        let node = &self.graph[id.ix()];
        if node.is_in_doubt() {
            self.graph.check(id.ix(), self.graph.open_checks())
        } else {
            self.retry(id)
        }
    }

    /// A computed with no value runs when read, unless its last panic has yet to reach a reader.
    #[inline]
    fn retry(&mut self, id: Id) -> Ix {
        match self.graph.get_even_retired(id) {
            Some(node)
                if node.has(NO_RESULT) && !self.running.failures.iter().any(|it| it.0 == id) =>
            {
                node.set(HAS_FRESH_READERS);
                id.ix()
            }
            _ => NIL,
        }
    }

    /// Subscribes the reader, and gives it the value unless there is more to do.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    fn end_pull(&mut self, id: Id, read: Read, outer: Interrupted) -> Option<Value> {
        self.return_to(&outer);
        if self.graph.later().has_returned() {
            return None;
        }
        self.read_if_ready(id, read)
    }
}

/// A strong read in a batch, with a short way for a computed that plainly has to run.
#[inline(never)]
pub(super) fn pull_at_once(id: Id, place: Place) -> Option<Value> {
    let Some((outer, mut code)) = with(move |rt| rt.begin_at_once(id, place)) else {
        let ready = with(move |rt| rt.read_if_ready(id, Read::Strong));
        return ready.or_else(|| read(id, Read::Strong, place));
    };
    let result = catch(|| code.run(Equal::KeepOld));
    end_at_once(id, outer, code, result)
}

/// Apart, so that in a debug build its locals are not on the stack during the run.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
fn end_at_once(
    id: Id,
    outer: Interrupted,
    code: Box<dyn Code>,
    result: Result<Outcome, Panic>,
) -> Option<Value> {
    let value = match result {
        Ok(outcome) => with(move |rt| {
            rt.end_run(id.ix(), code, outcome);
            rt.running.calls.pop();
            rt.end_pull(id, Read::Strong, outer)
        }),
        Err(panic) => {
            fail(id.ix(), Some(code), panic);
            with(|rt| rt.running.calls.pop());
            with(move |rt| rt.end_pull(id, Read::Strong, outer))
        }
    };
    match value {
        Some(value) => Some(value),
        None => end_unusual_at_once(id, outer.early_runs_ended),
    }
}

#[cold]
fn end_unusual_at_once(id: Id, early_runs_before: u32) -> Option<Value> {
    services::follow(id, Read::Strong, |how| {
        end_unusual_pull(id, how, early_runs_before)
    })
}

/// Brings a node that is not running up to date, and reads it. `None` if it has been freed on the
/// way. The caller holds a batch open.
#[inline(never)]
fn pull(id: Id, read: Read) -> Option<Value> {
    let (outer, first) = with(|rt| (rt.interrupted(), rt.first_in_pull(id)));
    let base = outer.base;
    run_all(first, move |rt| rt.graph.resume_check(base));
    with(|rt| rt.end_pull(id, read, outer))
        .or_else(|| end_unusual_pull(id, read, outer.early_runs_ended))
}

/// Ends a read whose node is not ready even after its pull: it panicked, was marked again, or has
/// to do with a disposal.
#[cold]
fn end_unusual_pull(id: Id, read: Read, early_runs_before: u32) -> Option<Value> {
    if with(|rt| rt.retry(id)) != NIL {
        return pull(id, read);
    }
    if let Some(_again) = SecondLook::start(id, early_runs_before) {
        return pull(id, read);
    }
    // If it disposed itself, its value is taken before it is freed.
    let found = with(|rt| {
        let node = rt.graph.get_even_retired(id)?;
        let (value, is_stale, failed) =
            (node.value().cloned(), node.is_stale(), node.has(NO_RESULT));
        let is_hidden = !rt.may_read(id.ix(), read);
        if !is_hidden {
            rt.graph[id.ix()].clear(UNSEEN);
            rt.subscribe(id.ix(), read);
        }
        // It wrote to its own inputs, and its newest subscriber missed the mark.
        if is_stale {
            rt.graph.mark_subs(id.ix());
        }
        Some((
            value,
            is_hidden,
            failed.then(|| rt.claim_failure(id)).flatten(),
        ))
    });
    dispose::resume_disposals();
    match found? {
        (_, true, _) => None,
        (_, _, Some(panic)) => resume_unwind(panic),
        (value, ..) => value,
    }
}

/// An effect that runs early may make code that reads this very node, half way through the effect's
/// writes. That leaves it stale, so it is pulled again.
struct SecondLook;

impl SecondLook {
    /// An effect that never settles is left for the flush to report.
    const LIMIT: u32 = 32;

    fn start(id: Id, early_runs_before: u32) -> Option<Self> {
        with(|rt| {
            let is_due = rt.graph.get(id)?.is_stale()
                && rt.running.second_looks < Self::LIMIT
                && rt.running.early_runs_ended != early_runs_before;
            rt.running.second_looks += u32::from(is_due);
            is_due.then(|| Self)
        })
    }
}

impl Drop for SecondLook {
    fn drop(&mut self) {
        with(|rt| rt.running.second_looks -= 1);
    }
}

/// [`pull`], for a node that may be running or have no value, or where the stack may be short.
#[inline(never)]
pub(super) fn pull_with_care(id: Id, read: Read, place: Place) -> Option<Value> {
    let (is_running, is_first, _call) = with(|rt| {
        let node = &rt.graph[id.ix()];
        (
            node.is_running(),
            node.value().is_none(),
            rt.note_call(place),
        )
    });
    if is_running {
        return read_running(id, read, place);
    }
    let _batch = Batch::open();
    services::nest(id, is_first, || pull(id, read)).unwrap_or_else(|limit| {
        with(|rt| rt.subscribe(id.ix(), read));
        limit.panic(id, place)
    })
}

/// Reads a node in the middle of its own run. That is a cycle, with one exception.
///
/// Say that a total reads a list, whose feeding effect runs early and mounts a row, which reads the
/// total. The row gets the total's last value, and is woken by the next.
#[cold]
fn read_running(id: Id, read: Read, place: Place) -> Option<Value> {
    let (value, is_early) = with(|rt| {
        rt.subscribe(id.ix(), read);
        let is_early = rt.running.early_runs > 0
            && rt.graph[id.ix()].kind() == Kind::Computed
            && rt.graph.running() != id.ix();
        let node = &mut rt.graph[id.ix()];
        if is_early {
            node.set(HAS_FRESH_READERS);
        }
        (node.value().filter(|_| is_early).cloned(), is_early)
    });
    value.or_else(|| {
        let message = format!(
            "the computed {} reads itself, directly or through a cycle of other computeds, at {place}",
            origin(id)
        );
        give_up(is_early, message)
    })
}

/// Refreshes a node that no reader has asked for yet. Should it fail, a reader will try it again.
#[allow(dead_code, reason = "only some platforms need it")]
pub(crate) fn refresh_ahead(id: Id) {
    let is_due = with(|rt| {
        let node = rt.graph.get(id);
        node.is_some_and(|node| node.is_stale() && !node.is_running() && !node.is_checking())
    });
    if is_due {
        _ = catch(|| pull(id, Read::Untracked));
    }
}
