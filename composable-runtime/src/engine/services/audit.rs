//! What a debug build observes, so that the layer above can warn. A release build observes nothing.

use crate::engine::state::{Id, Ix, Kind, NIL, Table};
use crate::engine::{Runtime, with};

const IS_ON: bool = cfg!(debug_assertions);

/// How many values a scope's actions may leave in it before that looks like a leak.
pub(crate) const HOARD: u16 = 10_000;

pub(super) struct Audit {
    /// Running totals, of which only differences matter.
    reads: u64,
    changes: u64,
    /// The scope of the innermost action or task that is running.
    actor: Ix,
    /// That scope has just been found to hold a hoard.
    is_hoarding: bool,
}

impl Audit {
    pub(super) const fn new() -> Self {
        Self {
            reads: 0,
            changes: 0,
            actor: NIL,
            is_hoarding: false,
        }
    }
}

/// A read of the kind that an effect would follow.
#[inline(always)]
pub(crate) fn note_read() {
    if IS_ON {
        with(|rt| rt.services.audit.reads += 1);
    }
}

#[inline(always)]
pub(crate) fn note_write() {
    if IS_ON {
        with(|rt| rt.services.audit.changes += 1);
    }
}

#[cfg(debug_assertions)]
fn is_value(kind: Kind) -> bool {
    matches!(kind, Kind::Signal | Kind::Computed | Kind::Stored)
}

impl Runtime {
    /// What an action makes in its own scope, or in a composable that it calls, is a change.
    #[inline(always)]
    pub(super) fn audit_made(&mut self, ix: Ix) {
        if !IS_ON || self.services.audit.actor == NIL {
            return;
        }
        let actor = self.services.audit.actor;
        let is_home = |&it: &Ix| it == actor || self.graph[it].kind() != Kind::Composable;
        if self.graph.lineage(ix).skip(1).find(is_home) == Some(actor) {
            self.services.audit.changes += 1;
            #[cfg(debug_assertions)]
            self.count_towards_hoard(ix);
        }
    }

    #[cfg(debug_assertions)]
    fn count_towards_hoard(&mut self, made: Ix) {
        let (actor, nodes) = (self.services.audit.actor, &mut self.graph);
        let is_long_lived = matches!(nodes[actor].kind(), Kind::Composable | Kind::Store);
        if !is_value(nodes[made].kind()) || !is_long_lived {
            return;
        }
        nodes[actor].count_run();
        if nodes[actor].runs() == HOARD {
            // Some may have gone, with a composable that failed or ended itself.
            if self.values_in(actor) >= usize::from(HOARD) {
                self.services.audit.is_hoarding = true;
            } else {
                self.graph[actor].set_runs(HOARD / 2);
            }
        }
    }

    /// Those of the composables that it has called included.
    #[cfg(debug_assertions)]
    fn values_in(&self, scope: Ix) -> usize {
        let (mut scopes, mut count) = (vec![scope], 0);
        while let Some(scope) = scopes.pop() {
            for child in self.tree.children(scope) {
                let kind = self.graph[child].kind();
                count += usize::from(is_value(kind));
                scopes.extend((kind == Kind::Composable).then_some(child));
            }
        }
        count
    }
}

/// Observes one call of an action, or one poll of a task.
#[derive(Default)]
pub(crate) struct Acting {
    outer: Ix,
    /// A hoard that the outer call has found is for that call to report.
    was_hoarding: bool,
    reads: u64,
    changes: u64,
    /// The effect or computed that would have followed the reads, had it made them itself.
    follower: Option<Id>,
}

impl Acting {
    #[inline(always)]
    pub(crate) fn start(id: Id) -> Self {
        if !IS_ON {
            return Self::default();
        }
        with(|rt| {
            let scope = rt.graph.get(id).map_or(NIL, |node| node.parent());
            Self {
                outer: std::mem::replace(&mut rt.services.audit.actor, scope),
                was_hoarding: std::mem::take(&mut rt.services.audit.is_hoarding),
                reads: rt.services.audit.reads,
                changes: rt.services.audit.changes,
                follower: rt
                    .graph
                    .is_tracking()
                    .then(|| rt.graph[rt.graph.running()].id()),
            }
        })
    }

    /// The effect or computed that called, if all that the call has done is to read.
    #[inline(always)]
    pub(crate) fn left_behind(&self) -> Option<Id> {
        let only_read = |rt: &mut Runtime| {
            rt.services.audit.reads != self.reads && rt.services.audit.changes == self.changes
        };
        self.follower.filter(|_| with(only_read))
    }

    /// The scope, if this call has taken it to [`HOARD`] values.
    #[inline(always)]
    pub(crate) fn hoarder(&self) -> Option<Id> {
        (IS_ON && with(|rt| std::mem::take(&mut rt.services.audit.is_hoarding)))
            .then(|| with(|rt| rt.graph[rt.services.audit.actor].id()))
    }
}

impl Drop for Acting {
    #[inline(always)]
    fn drop(&mut self) {
        if IS_ON {
            with(|rt| {
                (rt.services.audit.actor, rt.services.audit.is_hoarding) =
                    (self.outer, self.was_hoarding)
            });
        }
    }
}

/// Whether the effect or watch that spawned a task has cancelled it by running again.
#[inline(always)]
pub(crate) fn was_ended_by_rerun(task: Id) -> bool {
    let is_so = |rt: &mut Runtime| {
        let parent = rt.graph.get(task)?.parent();
        let parent = &rt.graph[parent];
        Some(parent.kind() == Kind::LastRun && !rt.graph[parent.parent()].is_disposed())
    };
    IS_ON && with(is_so) == Some(true)
}

/// The effect or computed whose last run made `signal`, if it also reads it, be it through computeds.
/// A write to the signal then ends the signal.
#[inline(always)]
pub(crate) fn maker_that_reads(signal: Id) -> Option<Id> {
    let find = |rt: &mut Runtime| {
        rt.graph.get(signal)?;
        let nodes = &rt.graph;
        let can_run_again = |&ix: &Ix| matches!(nodes[ix].kind(), Kind::Effect | Kind::Computed);
        let makers = Vec::from_iter(rt.graph.lineage(signal.ix()).filter(can_run_again));
        if makers.is_empty() {
            return None;
        }
        let (mut seen, mut due) = (Table::new(), vec![signal.ix()]);
        while let Some(read) = due.pop() {
            for (_, link) in rt.graph.subs(read) {
                if makers.contains(&link.sub()) {
                    return Some(nodes[link.sub()].id());
                }
                if nodes[link.sub()].kind() == Kind::Computed && seen.add(link.sub().into()) {
                    due.push(link.sub());
                }
            }
        }
        None
    };
    IS_ON.then(|| with(find)).flatten()
}
