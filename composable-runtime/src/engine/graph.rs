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
    pub(crate) fn start_tracking(&mut self, observer: Ix) {
        self.tracking = Tracking {
            observer,
            cursor: NIL,
            stamp: self.next_stamp(),
        };
    }

    /// Records that the observer, if there is one, read `dep`.
    #[inline]
    pub(crate) fn track(&mut self, dep: Ix) {
        let Tracking {
            observer, stamp, ..
        } = self.tracking;
        let node = &mut self.nodes[dep];
        if node.stamp == stamp || observer == NIL {
            return;
        }
        node.stamp = stamp;
        let next = *self.after_cursor(observer);
        let link = &mut self.links[next];
        if link.dep == dep {
            link.set_changed(false);
            self.tracking.cursor = next;
        } else {
            self.link(dep, observer, next);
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
    fn link(&mut self, dep: Ix, sub: Ix, next_dep: Ix) {
        let link = self.links.insert(dep, sub, next_dep);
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
        let Link {
            dep,
            next_dep,
            prev_sub,
            next_sub,
            ..
        } = self.links[link];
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
        let unread = self.after_cursor(sub);
        if *unread != NIL {
            let link = std::mem::take(unread);
            self.unlink_from(link);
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
            let dep = self.links[link].dep;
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
                let Link { dep, next_dep, .. } = self.links[link];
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
            dead.dep = NIL;
            dead.set_changed(false);
            link = dead.next_sub;
        }
    }

    /// Tells the links out of `dep` that it has changed.
    #[inline]
    pub(crate) fn commit(&mut self, dep: Ix) {
        let node = &mut self.nodes[dep];
        node.flags &= !TENTATIVE;
        let mut link = node.first_sub;
        while link != NIL {
            let edge = &mut self.links[link];
            edge.set_changed(true);
            link = edge.next_sub;
        }
    }

    /// Marks everything downstream of `dep` stale, and queues the effects among it.
    pub(crate) fn mark_subs(&mut self, dep: Ix) {
        let mut link = self.nodes[dep].first_sub;
        loop {
            if link == NIL {
                let Some(later) = self.walk.pop() else { return };
                link = later;
            }
            let edge = self.links[link];
            link = edge.next_sub;
            let sub = &mut self.nodes[edge.sub()];
            if sub.has(TOLD) {
                continue;
            }
            sub.flags |= STALE | TOLD;
            if sub.kind() == kind::EFFECT {
                self.queue.push(sub.word, edge.sub());
            } else if sub.first_sub != NIL {
                if link != NIL {
                    self.walk.push(link);
                }
                link = sub.first_sub;
            }
        }
    }

    /// Starts to check `ix`, and returns the first node that has to run.
    #[inline]
    pub(crate) fn check(&mut self, ix: Ix, base: usize) -> Option<Ix> {
        let link = self.open(ix);
        self.scan(ix, link).or_else(|| self.resume_check(base))
    }

    /// Carries on with the checks above `base` after a run, and returns the next node to run.
    #[inline]
    pub(crate) fn resume_check(&mut self, base: usize) -> Option<Ix> {
        while self.checks.len() > base {
            let (sub, link) = self.checks.pop()?;
            if self.nodes[sub].has(CHECKING) {
                let edge = self.links[link];
                let next = if edge.changed() {
                    Some(sub)
                } else {
                    self.scan(sub, edge.next_dep)
                };
                if next.is_some() {
                    return next;
                }
            }
        }
        None
    }

    /// A mark that arrives from here on makes the node stale anew.
    #[inline]
    fn open(&mut self, ix: Ix) -> Ix {
        let node = &mut self.nodes[ix];
        node.flags = node.flags & !(STALE | TOLD) | CHECKING;
        node.first_dep
    }

    /// Walks links from `link`, down into stale dependencies, until a node must run or is clean.
    #[inline]
    fn scan(&mut self, mut sub: Ix, mut link: Ix) -> Option<Ix> {
        while link != NIL {
            let edge = self.links[link];
            if edge.changed() {
                return Some(sub);
            }
            let dep = &self.nodes[edge.dep];
            if !dep.has(STALE | TENTATIVE | CHECKING | RUNNING) {
                link = edge.next_dep;
            } else if dep.has(TENTATIVE | CHECKING | RUNNING) {
                // Short of a tentative write this is a cycle, which only a run can confirm.
                if dep.has(TENTATIVE) {
                    self.commit(edge.dep);
                }
                return Some(sub);
            } else {
                self.checks.push((sub, link));
                sub = edge.dep;
                link = self.open(sub);
            }
        }
        self.nodes[sub].flags &= !CHECKING;
        None
    }
}
