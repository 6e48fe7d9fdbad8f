//! The propagation algorithm. It knows nothing of values, scopes or closures.
//!
//! A write *pushes* a mark down to everything that might be affected, and queues the effects it
//! reaches. A read or a flush then *pulls*: it checks a stale node's links in the order they were
//! read, refreshing each stale dependency first, and runs the node at the first changed link.
//!
//! So two things record a write. A node is *marked* stale if it may have to run, and a link is
//! *flagged* as changed if its reader must. To *commit* a node is to flag the links out of it.
//!
//! Invariants:
//!
//! - A link is `changed` exactly when its dependency changed after it was read. The links out of a
//!   `TENTATIVE` signal lag behind until that is committed.
//! - Every subscriber of a `READERS_STALE` node is stale, so marking stops at one.
//! - Every subscriber of an `UNSEEN` signal is stale, or is running and has yet to read it. So
//!   whatever subscribes to a signal, or checks it, takes that flag away.
//! - Users' code runs between the steps of a check and may free or refresh any node. Both clear
//!   `CHECKING`, so a frame on the check stack is good exactly while its node has that flag.
//! - A signal's only dependencies are the effects that feed it. An effect never changes, so a check
//!   runs the effect and never the signal, and the effect's writes do the rest.

use std::ops::{Index, IndexMut};

use super::arena::Slab;
use super::flags::{CHECKING, LINKS_FLAGGED, READERS_STALE, RUNNING, STALE, TENTATIVE, UNSEEN};
use super::id::{Id, Ix, NIL};
use super::later::{Later, Leftover};
use super::link::Link;
use super::node::{Kind, Node};
use super::queue::Queue;
use super::steps::count_step;
use super::tracking::Tracking;

pub(crate) struct Graph {
    pub(super) nodes: Slab<Node>,
    pub(super) links: Slab<Link>,
    queue: Queue,
    pub(super) tracking: Tracking,
    /// Nodes whose check waits for a dependency, each with the link to that dependency.
    pub(super) checks: Vec<(Ix, Ix)>,
    later: Later,
    /// Whether the outermost batch may have more to do at its end than to run effects. Whoever
    /// leaves work for `do_chores` in `running/flush.rs` sets this, so that a plain update tests
    /// one flag.
    has_chores: bool,
    /// The branches that a walk has yet to take.
    walk: Vec<Ix>,
}

impl Graph {
    pub(crate) const fn new() -> Self {
        Self {
            nodes: Slab::new(),
            links: Slab::new(),
            queue: Queue::new(),
            tracking: Tracking::NONE,
            checks: Vec::new(),
            later: Later::new(),
            has_chores: false,
            walk: Vec::new(),
        }
    }

    /// The node, until its slot is freed.
    #[inline(always)]
    pub(crate) fn get_even_retired(&mut self, id: Id) -> Option<&mut Node> {
        self.nodes
            .slots()
            .get_mut(id.ix() as usize)
            .filter(|node| node.tag.is(id))
    }

    /// The node, until the last step of its disposal.
    #[inline(always)]
    pub(crate) fn get(&mut self, id: Id) -> Option<&mut Node> {
        self.get_even_retired(id).filter(|node| !node.is_retired())
    }

    /// The node, until its disposal begins.
    #[inline(always)]
    pub(crate) fn get_undisposed(&mut self, id: Id) -> Option<&mut Node> {
        self.get_even_retired(id).filter(|node| !node.is_disposed())
    }

    /// Whether the thread has yet to make its first node.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    #[inline(always)]
    pub(crate) fn queue(&self) -> &Queue {
        &self.queue
    }

    #[inline(always)]
    pub(crate) fn queue_mut(&mut self) -> &mut Queue {
        &mut self.queue
    }

    #[inline(always)]
    pub(crate) fn later(&mut self) -> &mut Later {
        &mut self.later
    }

    #[inline(always)]
    pub(crate) fn free_later(&mut self, id: Id, what: Leftover) {
        self.later.push(id, what);
        self.has_chores = true;
    }

    #[inline(always)]
    pub(crate) fn has_chores(&self) -> bool {
        self.has_chores
    }

    #[inline(always)]
    pub(crate) fn set_chores(&mut self, has_chores: bool) {
        self.has_chores = has_chores;
    }

    /// How many checks wait for a dependency.
    #[inline(always)]
    pub(crate) fn open_checks(&self) -> usize {
        self.checks.len()
    }

    /// The node whose check has asked for the run that is about to begin.
    #[inline(always)]
    pub(crate) fn innermost_check(&self) -> Option<Ix> {
        Some(self.checks.last()?.0)
    }

    /// Whether the first thing that `node` read has changed, so that it must run with no check.
    #[inline(always)]
    pub(crate) fn first_link_changed(&self, node: &Node) -> bool {
        self.links[node.first_dep].changed()
    }

    /// Tells the links out of a computed that its run has changed it.
    #[inline(always)]
    pub(crate) fn flag_readers(&mut self, dep: Ix, first_sub: Ix) {
        set_changed(self.links.slots(), dep, first_sub);
    }

    /// Tells the links out of `dep` that it has changed.
    #[inline]
    pub(crate) fn commit(&mut self, dep: Ix) {
        let node = &mut self.nodes[dep];
        node.clear(TENTATIVE);
        set_changed(self.links.slots(), dep, node.first_sub);
    }

    pub(crate) fn commit_if_tentative(&mut self, dep: Ix) {
        if self.nodes[dep].has(TENTATIVE) {
            self.commit(dep);
        }
    }

    /// A reader is about to rely on what `dep` holds now, so the next write has to reach it.
    pub(crate) fn note_seen(&mut self, dep: Ix) {
        if self.nodes[dep].last_pass != self.tracking.pass {
            self.commit_if_tentative(dep);
            self.nodes[dep].clear(UNSEEN);
        } else if self.nodes[dep].has(TENTATIVE) {
            // This run read it before the write too, and so is as stale as the other readers.
            self.announce_again(dep);
        }
    }

    /// A signal has changed for certain.
    #[inline]
    pub(crate) fn announce(&mut self, signal: Ix) {
        if self.links[self.nodes[signal].first_sub].changed() {
            return self.announce_again(signal);
        }
        self.commit(signal);
        self.mark_subs(signal);
    }

    /// As `announce`, for a signal that has been written before and perhaps not read since. It
    /// skips the walks that are done already, or many writes under many readers would take
    /// quadratic time.
    #[inline(never)]
    fn announce_again(&mut self, signal: Ix) {
        self.mark_subs_once(signal);
        self.nodes[signal].clear(TENTATIVE);
        if !self.nodes[signal].has(LINKS_FLAGGED) {
            self.nodes[signal].set(LINKS_FLAGGED);
            self.commit(signal);
        }
    }

    /// Marks the readers of a signal that is written repeatedly, unless that has been done since
    /// anyone looked at it. It flags no link.
    #[inline(never)]
    pub(crate) fn mark_subs_once(&mut self, signal: Ix) {
        let node = &mut self.nodes[signal];
        if !node.has(UNSEEN) {
            node.set(UNSEEN);
            node.clear(LINKS_FLAGGED);
            self.mark_subs(signal);
        }
    }

    /// Marks everything downstream of `dep` stale, and queues the effects among it.
    #[inline]
    pub(crate) fn mark_subs(&mut self, dep: Ix) {
        self.mark_from(self.nodes[dep].first_sub);
    }

    fn mark_from(&mut self, mut link: Ix) {
        let (nodes, links) = (self.nodes.slots(), self.links.slots());
        loop {
            if link == NIL {
                let Some(later) = self.walk.pop() else { return };
                link = later;
            }
            count_step();
            let Link { sub, next_sub, .. } = links[link as usize];
            link = next_sub;
            let node = &mut nodes[sub as usize];
            if node.has(READERS_STALE) {
                continue;
            }
            node.set(STALE | READERS_STALE);
            if node.kind.takes_turns() {
                self.queue.push(node.effect_age(), sub);
            }
            if node.first_sub != NIL {
                if link != NIL {
                    self.walk.push(link);
                }
                link = node.first_sub;
            }
        }
    }

    /// Makes `sub` stale, as a write upstream would.
    pub(crate) fn mark(&mut self, sub: Ix) {
        let node = &mut self.nodes[sub];
        if !node.has(READERS_STALE) {
            node.set(STALE | READERS_STALE);
            if node.kind.takes_turns() {
                self.queue.push(node.effect_age(), sub);
            }
            self.mark_subs(sub);
        }
    }

    /// Lets marks reach `sub` again, when it counts as fresh although it did not read all its
    /// dependencies, as after a panic. Those may still claim that all their readers are stale, and
    /// would stop a mark.
    pub(crate) fn rearm(&mut self, sub: Ix) {
        self.walk.push(sub);
        while let Some(node) = self.walk.pop() {
            let mut link = self.nodes[node].first_dep;
            while link != NIL {
                let dep = self.links[link].dep();
                self.nodes[dep].clear(UNSEEN);
                if self.nodes[dep].take(READERS_STALE) {
                    self.walk.push(dep);
                }
                link = self.links[link].next_dep;
            }
        }
    }

    /// Starts to check `ix`, and returns the first node that has to run: a dependency, `ix` itself,
    /// or `NIL` for none. The caller runs it and calls `resume_check`, until that gives `NIL`.
    ///
    /// A run may begin checks of its own on the same stack, so `base` is `open_checks` from before
    /// this one began. The checks below that are an outer caller's.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(crate) fn check(&mut self, ix: Ix, base: usize) -> Ix {
        let link = self.nodes[ix].first_dep;
        if self.links[link].changed() {
            ix
        } else {
            self.scan(ix, NIL, base)
        }
    }

    /// Carries on with the checks above `base` after a run. Returns the next node to run, or `NIL`.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(crate) fn resume_check(&mut self, base: usize) -> Ix {
        while self.checks.len() > base
            && let Some((sub, link)) = self.checks.pop()
        {
            if self.nodes[sub].has(CHECKING) {
                return if self.links[link].changed() {
                    sub
                } else {
                    self.scan(sub, link, base)
                };
            }
        }
        NIL
    }

    /// Walks the links of `sub` that follow `after`, down into stale dependencies and back up to
    /// the checks above `base`, until a node must run or all are clean.
    fn scan(&mut self, mut sub: Ix, after: Ix, base: usize) -> Ix {
        /// A mark that arrives from here on makes the node stale anew.
        fn open(node: &mut Node) -> Ix {
            node.clear(STALE | READERS_STALE | UNSEEN);
            node.set(CHECKING);
            node.first_dep
        }

        let (nodes, links) = (self.nodes.slots(), self.links.slots());
        let mut link = match after {
            NIL => open(&mut nodes[sub as usize]),
            _ => links[after as usize].next_dep,
        };
        loop {
            while link == NIL {
                nodes[sub as usize].clear(CHECKING);
                if self.checks.len() <= base {
                    return NIL;
                }
                let Some((above, through)) = self.checks.pop() else {
                    return NIL;
                };
                sub = above;
                if nodes[sub as usize].has(CHECKING) {
                    if links[through as usize].changed() {
                        return sub;
                    }
                    link = links[through as usize].next_dep;
                }
            }
            let edge = &links[link as usize];
            if edge.changed() {
                return sub;
            }
            let dep = edge.dep();
            let node = &mut nodes[dep as usize];
            if !node.has(STALE | TENTATIVE | CHECKING | RUNNING | UNSEEN) {
                link = edge.next_dep;
            } else if !node.has(TENTATIVE | CHECKING | RUNNING | UNSEEN) {
                self.checks.push((sub, link));
                (sub, link) = (dep, open(node));
            } else if node.take(UNSEEN) {
                // It has been seen now, and the same link is looked at again.
            } else if node.take(TENTATIVE) {
                // Somebody is looking, so the `set` cannot be taken back any more.
                set_changed(links, dep, node.first_sub);
                return sub;
            } else if node.kind == Kind::Computed {
                // This looks like a cycle, which only a run can confirm.
                return sub;
            } else {
                // An effect is feeding a signal further up the stack, and its writes will mark.
                link = edge.next_dep;
            }
        }
    }
}

/// Flags the links out of `dep`, of which `link` is the first.
#[inline]
fn set_changed(links: &mut [Link], dep: Ix, mut link: Ix) {
    while link != NIL {
        count_step();
        let edge = &mut links[link as usize];
        edge.set_changed(dep);
        link = edge.next_sub;
    }
}

impl Index<Ix> for Graph {
    type Output = Node;

    #[inline(always)]
    fn index(&self, ix: Ix) -> &Node {
        &self.nodes[ix]
    }
}

impl IndexMut<Ix> for Graph {
    #[inline(always)]
    fn index_mut(&mut self, ix: Ix) -> &mut Node {
        &mut self.nodes[ix]
    }
}
