//! The propagation algorithm. It knows nothing of values, scopes or closures.
//!
//! A write *pushes* a mark down to everything that might be affected, and queues the effects it
//! reaches. A read or a flush then *pulls*: it checks a stale node's links in the order they were
//! read, refreshing each stale dependency first, and runs the node at the first changed link.
//!
//! Invariants:
//!
//! - A node's links, from `first_dep`, are in the order of its last run's reads. During a run,
//!   those up to the cursor belong to this run; the rest are reused, or dropped at its end.
//! - A link is `changed` exactly when its dependency changed after it was read, or will be as soon
//!   as a `TENTATIVE` signal is committed.
//! - Every subscriber of a `TOLD` node is stale, so marking stops at one.
//! - Users' code runs between the steps of a check and may free or refresh any node. Both clear
//!   `CHECKING`, so a frame on the check stack is good exactly while its node has that flag.

use super::arena::flag::{CHECKING, RUNNING, STALE, TENTATIVE, TOLD};
use super::arena::{Ix, Link, NIL, Node, Slab, kind};
use super::queue::Queue;

/// The run that reads are credited to.
#[derive(Clone, Copy)]
pub(crate) struct Tracking {
    /// `NIL` while untracked.
    pub observer: Ix,
    /// The last link read in this run.
    cursor: Ix,
    /// The link after it: what the last run read next.
    expected: Ix,
    stamp: u32,
}

pub(crate) struct Graph {
    pub nodes: Slab<Node>,
    pub links: Slab<Link>,
    pub queue: Queue,
    pub tracking: Tracking,
    /// Nodes whose check waits for a dependency, each with the link to that dependency.
    pub checks: Vec<(Ix, Ix)>,
    walk: Vec<Ix>,
    stamps: u32,
}

impl Graph {
    pub(crate) const fn new() -> Self {
        Self {
            nodes: Slab::new(),
            links: Slab::new(),
            queue: Queue::new(),
            tracking: Tracking {
                observer: NIL,
                cursor: NIL,
                expected: NIL,
                stamp: 0,
            },
            checks: Vec::new(),
            walk: Vec::new(),
            stamps: 0,
        }
    }

    #[inline]
    fn next_stamp(&mut self) -> u32 {
        if self.stamps == u32::MAX {
            self.stamps = 0;
            self.nodes.clear_stamps();
        }
        self.stamps += 1;
        self.stamps
    }

    #[inline]
    pub(crate) fn start_tracking(&mut self, observer: Ix, first_dep: Ix) {
        self.tracking = Tracking {
            observer,
            cursor: NIL,
            expected: first_dep,
            stamp: self.next_stamp(),
        };
    }

    /// Records that the observer, if there is one, read `dep`.
    #[inline]
    pub(crate) fn track(&mut self, dep: Ix) {
        if !self.track_as_before(dep) {
            self.link(dep);
        }
    }

    /// `track`, if that takes no new link: there is no observer, it has read `dep` in this run, or
    /// it read `dep` at this point of its last run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn track_as_before(&mut self, dep: Ix) -> bool {
        let (node, tracking) = (&mut self.nodes[dep], &mut self.tracking);
        if node.stamp == tracking.stamp || tracking.observer == NIL {
            return true;
        }
        match self.links.slots().get_mut(tracking.expected as usize) {
            Some(link) if link.dep() == dep => {
                link.reset(dep);
                node.stamp = tracking.stamp;
                tracking.cursor = std::mem::replace(&mut tracking.expected, link.next_dep);
                true
            }
            _ => false,
        }
    }

    #[inline]
    fn after_cursor(&mut self, sub: Ix) -> &mut Ix {
        match self.tracking.cursor {
            NIL => &mut self.nodes[sub].first_dep,
            cursor => &mut self.links[cursor].next_dep,
        }
    }

    #[inline(never)]
    fn link(&mut self, dep: Ix) {
        let sub = self.tracking.observer;
        self.nodes[dep].stamp = self.tracking.stamp;
        let link = self.links.insert(dep, sub, self.tracking.expected);
        *self.after_cursor(sub) = link;
        self.tracking.cursor = link;
        match self.nodes[dep].first_sub {
            NIL => self.nodes[dep].first_sub = link,
            first => {
                let last = std::mem::replace(&mut self.links[first].prev_sub, link);
                self.links[last].next_sub = link;
                self.links[link].prev_sub = last;
            }
        }
    }

    /// Frees a link that has left its subscriber's list, and returns the one that followed it.
    #[inline]
    fn unlink(&mut self, link: Ix) -> Ix {
        let edge @ Link {
            next_dep,
            prev_sub,
            next_sub,
            ..
        } = self.links[link];
        let dep = edge.dep();
        if dep != NIL {
            let first = self.nodes[dep].first_sub;
            if first == link {
                self.nodes[dep].first_sub = next_sub;
            } else {
                self.links[prev_sub].next_sub = next_sub;
            }
            self.links[if next_sub == NIL { first } else { next_sub }].prev_sub = prev_sub;
        }
        self.links.remove(link);
        next_dep
    }

    fn unlink_from(&mut self, mut link: Ix) {
        while link != NIL {
            link = self.unlink(link);
        }
    }

    /// Ends a run of `sub`, dropping the links that it did not read again.
    #[inline]
    pub(crate) fn drop_unread(&mut self, sub: Ix) {
        if self.tracking.expected != NIL {
            *self.after_cursor(sub) = NIL;
            self.unlink_from(self.tracking.expected);
        }
    }

    /// Ends a run of `sub` that panicked. It keeps its old links too, one for each dependency:
    /// what it would have read next is unknown.
    pub(crate) fn keep_unread(&mut self, sub: Ix) {
        let stamp = self.next_stamp();
        self.tracking.cursor = NIL;
        loop {
            let link = *self.after_cursor(sub);
            if link == NIL {
                break;
            }
            let dep = self.links[link].dep();
            if dep == NIL || std::mem::replace(&mut self.nodes[dep].stamp, stamp) == stamp {
                *self.after_cursor(sub) = self.unlink(link);
            } else {
                self.tracking.cursor = link;
            }
        }
        self.rearm(sub);
    }

    /// Lets marks reach `sub` again through stale dependencies that it has not pulled.
    pub(crate) fn rearm(&mut self, sub: Ix) {
        self.walk.push(sub);
        while let Some(node) = self.walk.pop() {
            let mut link = self.nodes[node].first_dep;
            while link != NIL {
                let (dep, next_dep) = (self.links[link].dep(), self.links[link].next_dep);
                if self.nodes[dep].has(TOLD) {
                    self.nodes[dep].flags &= !TOLD;
                    self.walk.push(dep);
                }
                link = next_dep;
            }
        }
    }

    /// Cuts every edge of a node that is about to be freed.
    #[inline]
    pub(crate) fn isolate(&mut self, ix: Ix) {
        self.unlink_from(self.nodes[ix].first_dep);
        let mut link = self.nodes[ix].first_sub;
        while link != NIL {
            let dead = &mut self.links[link];
            dead.reset(NIL);
            link = dead.next_sub;
        }
    }

    /// Tells the links out of `dep` that it has changed.
    #[inline]
    pub(crate) fn commit(&mut self, dep: Ix) {
        let node = &mut self.nodes[dep];
        node.flags &= !TENTATIVE;
        let first_sub = node.first_sub;
        self.set_changed(first_sub);
    }

    #[inline]
    pub(crate) fn set_changed(&mut self, mut link: Ix) {
        let links = self.links.slots();
        while link != NIL {
            let edge = &mut links[link as usize];
            edge.set_changed();
            link = edge.next_sub;
        }
    }

    /// Marks everything downstream of `dep` stale, and queues the effects among it.
    pub(crate) fn mark_subs(&mut self, dep: Ix) {
        let (nodes, links) = (self.nodes.slots(), self.links.slots());
        let mut link = nodes[dep as usize].first_sub;
        loop {
            if link == NIL {
                let Some(later) = self.walk.pop() else { return };
                link = later;
            }
            let Link { sub, next_sub, .. } = links[link as usize];
            link = next_sub;
            let node = &mut nodes[sub as usize];
            if node.has(TOLD) {
                continue;
            }
            node.flags |= STALE | TOLD;
            if node.first_sub != NIL {
                if link != NIL {
                    self.walk.push(link);
                }
                link = node.first_sub;
            } else if node.kind() == kind::EFFECT {
                self.queue.push(node.word, sub);
            }
        }
    }

    /// Starts to check `ix`, and returns the first node that has to run, or `NIL`.
    #[inline]
    pub(crate) fn check(&mut self, ix: Ix, base: usize) -> Ix {
        let link = self.nodes[ix].first_dep;
        if self.links[link].changed() {
            ix
        } else {
            self.scan(ix, NIL, base)
        }
    }

    /// Carries on with the checks above `base` after a run. Returns the next node to run, or `NIL`.
    #[inline]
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
            node.flags = node.flags & !(STALE | TOLD) | CHECKING;
            node.first_dep
        }

        let (nodes, links) = (self.nodes.slots(), self.links.slots());
        let mut link = match after {
            NIL => open(&mut nodes[sub as usize]),
            _ => links[after as usize].next_dep,
        };
        loop {
            while link == NIL {
                nodes[sub as usize].flags &= !CHECKING;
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
            if !node.has(STALE | TENTATIVE | CHECKING | RUNNING) {
                link = edge.next_dep;
            } else if !node.has(TENTATIVE | CHECKING | RUNNING) {
                self.checks.push((sub, link));
                (sub, link) = (dep, open(node));
            } else {
                // Short of a tentative write this is a cycle, which only a run can confirm.
                if node.has(TENTATIVE) {
                    self.commit(dep);
                }
                return sub;
            }
        }
    }
}
