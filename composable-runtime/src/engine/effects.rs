//! Starting and controlling effects.

use std::panic::{Location, resume_unwind};

use super::arena::Id;
use super::batch::Batch;
use super::node::{CHECKING, Code, Content, FEEDS, Kind, PAUSED, STALE, TOLD};
use super::panics::Abandoned;
use super::run::{self, Equal};
use super::{catch, dispose, make, stack, with};

/// Makes an effect in the current scope, and gives it its first run.
#[track_caller]
pub(crate) fn start_effect(code: Box<dyn Code>) -> Id {
    let id = make::make("effect", Kind::Effect, None, Some(code));
    let _batch = with(|rt| {
        let (age, nodes) = (rt.flush.next_age(), &mut rt.graph.nodes);
        nodes[id.ix()].content = Content::Keeper(age);
        // A watch's effect answers for the scope of its callback, which was made just before it.
        if nodes[nodes[id.ix()].parent].kind == Kind::Watch {
            nodes[rt.tree.older_sibling(id.ix())].content = Content::Keeper(age);
        }
        Batch::open()
    });
    if let Err(limit) = stack::nest(id, true, || first_run(id)) {
        limit.panic(id, Location::caller());
    }
    id
}

#[inline]
fn first_run(id: Id) {
    let (outer, mut code) = with(|rt| (rt.outer(), rt.begin_run(id.ix())));
    let failure = match catch(|| code.run(Equal::KeepOld)) {
        Ok(outcome) => with(|rt| {
            rt.end_run(id.ix(), code, outcome);
            None
        }),
        Err(panic) => {
            run::fail(id.ix(), Some(code), panic);
            with(|rt| rt.claim_failure(id))
        }
    };
    if with(|rt| {
        rt.return_to(&outer);
        rt.doomed.is_due
    }) {
        dispose::reap();
    }
    // One that read a computed too early will be woken by it.
    if let Some(panic) = failure.filter(|it| !it.is::<Abandoned>() || with(|rt| rt.early_runs == 0))
    {
        resume_unwind(panic);
    }
}

/// The effect whose run this is, unless a computed is running inside it.
pub(crate) fn running_effect() -> Option<Id> {
    run::running().filter(|id| with(|rt| rt.graph.nodes[id.ix()].kind == Kind::Effect))
}

/// Stops an effect, together with the watch that it serves.
pub(crate) fn stop(id: Id) {
    let whole = with(|rt| {
        let parent = rt.graph.nodes.get(id)?.parent;
        let parent = &rt.graph.nodes[parent];
        Some(if parent.kind == Kind::Watch {
            parent.tag.id()
        } else {
            id
        })
    });
    if let Some(whole) = whole {
        dispose::dispose(whole);
    }
}

pub(crate) fn pause(id: Id) {
    with(|rt| {
        if let Some(node) = rt.graph.nodes.get(id) {
            if node.take(CHECKING) {
                node.set(STALE | TOLD);
            }
            node.set(PAUSED);
        }
    });
}

pub(crate) fn resume(id: Id) {
    let _batch = with(|rt| {
        let node = rt.graph.nodes.get(id)?;
        if node.take(PAUSED) && node.has(STALE) {
            node.clear(TOLD);
            rt.graph.mark(id.ix());
        }
        Some(Batch::open())
    });
}

/// From now on, a read of `signal` runs `effect` first if that is due.
pub(crate) fn feed(effect: Id, signal: Id) {
    let _batch = with(|rt| {
        rt.graph
            .nodes
            .get(signal)
            .filter(|node| node.kind == Kind::Signal)?;
        let node = rt.graph.nodes.get_undisposed(effect)?;
        node.set(FEEDS);
        let is_due = node.has(STALE);
        // A check of the signal that is under way must not follow a link that goes now.
        let is_checking = rt.graph.nodes[signal.ix()].take(CHECKING);
        rt.graph.commit_if_tentative(signal.ix());
        rt.graph.link_for_good(effect.ix(), signal.ix());
        if is_due || is_checking {
            rt.graph.mark(signal.ix());
        }
        Some(Batch::open())
    });
}
