//! Keeping a node's links true to what its last run read.
//!
//! The links from `first_dep` are in the order of those reads. During a run, those up to the
//! cursor belong to this run; the rest are reused, or dropped at its end.

use super::code::Value;
use super::flags::DISPOSE_WHEN_UNREAD;
use super::graph::Graph;
use super::id::{Id, Ix, NIL};
use super::later::Leftover;
use super::link::Link;
use super::node::{Kind, Pass};
use super::tracking::{Bookmark, Suspended, Tracking, UNTRACKED};

impl Graph {
    #[inline(always)]
    pub(crate) fn is_tracking(&self) -> bool {
        self.tracking.is_on()
    }

    /// The innermost effect or computed on the stack, even while its reads are untracked.
    #[inline(always)]
    pub(crate) fn running(&self) -> Ix {
        self.tracking.running
    }

    /// Counts `ix` as running, but credits no read to it yet.
    #[inline(always)]
    pub(crate) fn start_untracked(&mut self, ix: Ix) {
        self.tracking.running = ix;
        self.tracking.suspend();
    }

    #[inline(always)]
    pub(crate) fn suspend_tracking(&mut self) -> Suspended {
        self.tracking.suspend()
    }

    #[inline(always)]
    pub(crate) fn resume_tracking(&mut self, suspended: Suspended) {
        self.tracking.resume(suspended);
    }

    #[inline(always)]
    pub(crate) fn bookmark(&self) -> Bookmark {
        let Tracking {
            running,
            cursor,
            expected,
            pass,
            ..
        } = self.tracking;
        Bookmark {
            running,
            cursor,
            expected,
            pass,
        }
    }

    #[inline(always)]
    pub(crate) fn return_to(&mut self, to: Bookmark) {
        let now = &mut self.tracking;
        (now.running, now.cursor) = (to.running, to.cursor);
        (now.expected, now.pass) = (to.expected, to.pass);
    }

    /// The usual read: of a value that is ready, and needs no new link. `None` for any other.
    #[inline(always)]
    pub(crate) fn read_as_before(&mut self, id: Id) -> Option<Value> {
        let node = self.nodes.slots().get_mut(id.ix() as usize)?;
        if node.tag.is(id)
            && node.is_ready()
            && self.tracking.as_before(id.ix(), node, self.links.slots())
        {
            node.value().cloned()
        } else {
            None
        }
    }

    #[inline(always)]
    pub(crate) fn link_at(&self, at: Ix) -> Link {
        self.links[at]
    }

    #[inline(always)]
    pub(crate) fn flag_link(&mut self, at: Ix) {
        let link = &mut self.links[at];
        link.set_changed(link.dep());
    }

    /// Makes a link strong and unchanged, so that it gives its reader no cause to run.
    #[inline(always)]
    pub(crate) fn silence_link(&mut self, at: Ix) {
        let link = &mut self.links[at];
        link.reset(link.dep(), false);
    }

    /// Cuts the first link out of `dep`, which is about to be freed. It stays in its reader's list.
    #[inline(always)]
    pub(crate) fn cut_first_reader(&mut self, dep: Ix) -> Option<(Ix, Link)> {
        let (at, link) = self.subs(dep).next()?;
        self.links[at].reset(NIL, link.is_weak());
        self.nodes[dep].first_sub = link.next_sub;
        Some((at, link))
    }

    #[inline]
    pub(crate) fn next_pass(&mut self) -> Pass {
        let last = &mut self.tracking.newest_pass;
        last.0 += 1;
        if *last == UNTRACKED {
            self.restart_passes()
        } else {
            *last
        }
    }

    /// The numbers have run out, so every node forgets the one that it holds.
    #[cold]
    fn restart_passes(&mut self) -> Pass {
        self.tracking.newest_pass = Pass(1);
        (self.nodes.slots().iter_mut())
            .filter(|node| node.kind != Kind::Stored)
            .for_each(|node| node.last_pass = Pass(0));
        Pass(1)
    }

    #[inline]
    pub(crate) fn start_tracking(&mut self, running: Ix, expected: Ix) {
        self.tracking.pass = self.next_pass();
        self.tracking.expected = expected;
        self.tracking.running = running;
        self.tracking.cursor = NIL;
    }

    /// Records a read of `dep`, if reads are tracked.
    #[inline]
    pub(crate) fn track(&mut self, dep: Ix, weak: bool) {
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

    /// The field that points to what `sub` read after `link`, or with `NIL` to what it read first.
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

    /// Makes `effect` a dependency of the signal that it feeds, once, for as long as both last.
    pub(crate) fn link_feeder(&mut self, effect: Ix, signal: Ix) {
        // `drop_repeats` would overwrite each feeder's `last_turn`, and so hide a cycle.
        let mut kept = NIL;
        while let link @ 1.. = *self.after(kept, signal) {
            if [NIL, effect].contains(&self.links[link].dep()) {
                *self.after(kept, signal) = self.unlink(link);
            } else {
                kept = link;
            }
        }
        self.nodes[signal].first_dep = self.link(effect, signal, self.nodes[signal].first_dep);
    }

    /// Gives `sub`, which never runs, a link to `dep` after `last`, and returns it.
    pub(crate) fn append_link(&mut self, dep: Ix, sub: Ix, last: Ix, weak: bool) -> Ix {
        let link = self.link(dep, sub, NIL);
        self.links[link].reset(dep, weak);
        *self.after(last, sub) = link;
        link
    }

    /// Whether the newest link out of `dep` is such a one to `sub`.
    pub(crate) fn is_last_sub(&self, dep: Ix, sub: Ix, weak: bool) -> bool {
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
                if node.has(DISPOSE_WHEN_UNREAD) && link.next_sub == NIL {
                    let id = node.id();
                    self.free_later(id, Leftover::Unread);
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
    pub(crate) fn drop_links(&mut self, sub: Ix, kept: Ix) {
        let mut link = std::mem::take(self.after(kept, sub));
        while link != NIL {
            link = self.unlink(link);
        }
    }

    /// Ends a run of `sub`, dropping the links that it did not read again.
    #[inline]
    pub(crate) fn drop_unread(&mut self, sub: Ix) {
        if self.tracking.expected != NIL {
            self.drop_links(sub, self.tracking.cursor);
        }
    }

    /// Ends a run of `sub` that panicked. It may not have got as far as a link that it needs, so a
    /// link goes only when two runs in a row have missed it. If this run read nothing all links
    /// stay, or two such runs would leave nothing that could wake it.
    pub(crate) fn drop_unread_after_panic(&mut self, sub: Ix) {
        let mut kept = self.tracking.cursor;
        while kept != NIL
            && let link @ 1.. = self.links[kept].next_dep
        {
            if self.links[link].miss() {
                *self.after(kept, sub) = self.unlink(link);
            } else {
                kept = link;
            }
        }
    }

    /// Leaves `sub` one link for each dependency that is still there. It leaves a pass in each of
    /// those, so they must not be effects.
    pub(crate) fn drop_repeats(&mut self, sub: Ix) {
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
    pub(crate) fn deps(&self, sub: Ix) -> impl Iterator<Item = (Ix, Link)> {
        self.list(self.nodes[sub].first_dep, |link| link.next_dep)
    }

    /// The links out of `dep`.
    #[inline]
    pub(crate) fn subs(&self, dep: Ix) -> impl Iterator<Item = (Ix, Link)> {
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
