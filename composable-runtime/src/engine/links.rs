//! Keeping a node's links true to what its last run read.
//!
//! The links from `first_dep` are in the order of those reads. During a run, those up to the
//! cursor belong to this run; the rest are reused, or dropped at its end.

use super::arena::{Ix, NIL};
use super::graph::Graph;
use super::node::{Link, Node, ON_DEMAND, Pass};

/// The run that reads are credited to, among the counters of the graph.
///
/// The order keeps apart the fields that each read stores. Or they would be saved with one wide
/// load, and a processor stalls on that just after a narrow store.
#[repr(C)]
pub(super) struct Tracking {
    /// The last link read in this run.
    pub cursor: Ix,
    free_link: Ix,
    /// The link after the cursor: what the last run read next.
    pub expected: Ix,
    last_pass: Pass,
    pub pass: Pass,
    /// The innermost effect or computed on the stack, even while its reads are untracked.
    pub running: Ix,
}

/// No node is given this pass, and no link is `NIL`'s, so an untracked read is never as before.
const UNTRACKED: Pass = Pass(u32::MAX);

/// What `resume` needs.
#[derive(Clone, Copy)]
pub(super) struct Suspended(Ix, Pass);

impl Tracking {
    pub(super) const NONE: Self = Self {
        cursor: NIL,
        free_link: NIL,
        expected: NIL,
        last_pass: Pass(0),
        pass: UNTRACKED,
        running: NIL,
    };

    #[inline]
    pub(super) fn is_on(&self) -> bool {
        self.pass != UNTRACKED
    }

    /// Records a read of `dep` if that takes no new link: this run has read it already, or the last
    /// run read it at this point. False if not, or if reads are untracked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_before(&mut self, dep: Ix, node: &mut Node, links: &mut [Link]) -> bool {
        if node.last_pass == self.pass {
            return true;
        }
        match links.get_mut(self.expected as usize) {
            Some(link) if link.is_strong_to(dep) => {
                link.reset(dep, false);
                node.last_pass = self.pass;
                self.cursor = std::mem::replace(&mut self.expected, link.next_dep);
                true
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn suspend(&mut self) -> Suspended {
        let suspended = Suspended(self.expected, self.pass);
        self.resume(Suspended(NIL, UNTRACKED));
        suspended
    }

    #[inline]
    pub(super) fn resume(&mut self, suspended: Suspended) {
        Suspended(self.expected, self.pass) = suspended;
    }
}

impl Graph {
    #[inline]
    pub(super) fn next_pass(&mut self) -> Pass {
        let last = &mut self.tracking.last_pass;
        last.0 += 1;
        if *last == UNTRACKED {
            self.restart_passes()
        } else {
            *last
        }
    }

    #[cold]
    fn restart_passes(&mut self) -> Pass {
        self.tracking.last_pass = Pass(1);
        (self.nodes.slots().iter_mut()).for_each(|node| node.last_pass = Pass(0));
        Pass(1)
    }

    #[inline]
    pub(super) fn start_tracking(&mut self, running: Ix, expected: Ix) {
        self.tracking.pass = self.next_pass();
        self.tracking.expected = expected;
        self.tracking.running = running;
        self.tracking.cursor = NIL;
    }

    /// Records a read of `dep`, if reads are tracked.
    #[inline]
    pub(super) fn track(&mut self, dep: Ix, weak: bool) {
        let (tracking, node) = (&mut self.tracking, &mut self.nodes[dep]);
        if tracking.is_on() && (weak || !tracking.as_before(dep, node, self.links.slots())) {
            self.track_anew(dep, weak);
        }
    }

    #[inline(never)]
    fn track_anew(&mut self, dep: Ix, weak: bool) {
        let Tracking {
            running,
            expected,
            pass,
            ..
        } = self.tracking;
        if std::mem::replace(&mut self.nodes[dep].last_pass, pass) == pass {
            return;
        }
        let mut link = expected;
        if self.links[link].dep() == dep {
            self.tracking.expected = self.links[link].next_dep;
        } else {
            link = self.link(dep, running, expected);
            *self.after(self.tracking.cursor, running) = link;
        }
        self.links[link].reset(dep, weak);
        self.tracking.cursor = link;
    }

    #[inline]
    fn after(&mut self, link: Ix, sub: Ix) -> &mut Ix {
        match link {
            NIL => &mut self.nodes[sub].first_dep,
            link => &mut self.links[link].next_dep,
        }
    }

    /// Makes a link, last among those out of `dep`. The caller puts it in the list of `sub`.
    #[inline]
    fn link(&mut self, dep: Ix, sub: Ix, next_dep: Ix) -> Ix {
        let ix = match self.tracking.free_link {
            NIL => self.links.push(),
            free => free,
        };
        let link = &mut self.links[ix];
        self.tracking.free_link = std::mem::replace(&mut link.next_dep, next_dep);
        (link.sub, link.prev_sub, link.next_sub) = (sub, ix, NIL);
        link.reset(dep, false);
        match self.nodes[dep].first_sub {
            NIL => self.nodes[dep].first_sub = ix,
            first => {
                let last = std::mem::replace(&mut self.links[first].prev_sub, ix);
                self.links[last].next_sub = ix;
                self.links[ix].prev_sub = last;
            }
        }
        ix
    }

    /// Gives `sub`, which never runs, a link to `dep` for as long as both last.
    pub(super) fn link_for_good(&mut self, dep: Ix, sub: Ix) {
        self.nodes[sub].first_dep = self.link(dep, sub, self.nodes[sub].first_dep);
        self.drop_repeats(sub);
    }

    /// Gives `sub`, which never runs, a link to `dep` after `last`, and returns it.
    pub(super) fn append_link(&mut self, dep: Ix, sub: Ix, last: Ix, weak: bool) -> Ix {
        let link = self.link(dep, sub, NIL);
        self.links[link].reset(dep, weak);
        *self.after(last, sub) = link;
        link
    }

    /// Whether the newest link out of `dep` is such a one to `sub`.
    pub(super) fn is_last_sub(&self, dep: Ix, sub: Ix, weak: bool) -> bool {
        let first = self.nodes[dep].first_sub;
        let last = self.links[self.links[first].prev_sub];
        first != NIL && last.sub == sub && last.is_weak() == weak
    }

    /// Frees a link that has left its subscriber's list, and returns the one that followed it.
    #[inline]
    fn unlink(&mut self, ix: Ix) -> Ix {
        let link = self.links[ix];
        if link.dep() != NIL {
            let first = self.nodes[link.dep()].first_sub;
            if first == ix {
                let node = &mut self.nodes[link.dep()];
                node.first_sub = link.next_sub;
                if node.has(ON_DEMAND) && link.next_sub == NIL {
                    self.unread.push(node.tag.id());
                    self.has_chores = true;
                }
            } else {
                self.links[link.prev_sub].next_sub = link.next_sub;
            }
            let after = if link.next_sub == NIL {
                first
            } else {
                link.next_sub
            };
            self.links[after].prev_sub = link.prev_sub;
        }
        self.links[ix].next_dep = std::mem::replace(&mut self.tracking.free_link, ix);
        link.next_dep
    }

    /// Drops the links of `sub` that follow `kept`, or with `NIL` all of them.
    #[inline(never)]
    pub(super) fn drop_links(&mut self, sub: Ix, kept: Ix) {
        let mut link = std::mem::take(self.after(kept, sub));
        while link != NIL {
            link = self.unlink(link);
        }
    }

    /// Ends a run of `sub`, dropping the links that it did not read again.
    #[inline]
    pub(super) fn drop_unread(&mut self, sub: Ix) {
        if self.tracking.expected != NIL {
            self.drop_links(sub, self.tracking.cursor);
        }
    }

    /// Leaves `sub` one link for each dependency that is still there.
    pub(super) fn drop_repeats(&mut self, sub: Ix) {
        let (pass, mut kept) = (self.next_pass(), NIL);
        while let link @ 1.. = *self.after(kept, sub) {
            let dep = self.links[link].dep();
            if dep == NIL || std::mem::replace(&mut self.nodes[dep].last_pass, pass) == pass {
                *self.after(kept, sub) = self.unlink(link);
            } else {
                kept = link;
            }
        }
    }

    /// The links into `sub`, in the order of its reads.
    pub(super) fn deps(&self, sub: Ix) -> impl Iterator<Item = (Ix, Link)> {
        self.list(self.nodes[sub].first_dep, |link| link.next_dep)
    }

    /// The links out of `dep`.
    #[inline]
    pub(super) fn subs(&self, dep: Ix) -> impl Iterator<Item = (Ix, Link)> {
        self.list(self.nodes[dep].first_sub, |link| link.next_sub)
    }

    #[inline]
    fn list(&self, mut ix: Ix, next: impl Fn(Link) -> Ix) -> impl Iterator<Item = (Ix, Link)> {
        std::iter::from_fn(move || {
            let link = (ix != NIL).then(|| self.links[ix])?;
            Some((std::mem::replace(&mut ix, next(link)), link))
        })
    }
}
