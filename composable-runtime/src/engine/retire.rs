//! What a disposal means to the readers that outlive it.
//!
//! A reader outside the subtree may be due to see a write in it, or have read it with `try_get`
//! and so be due to see its end. Either will run again, and may then read anything that it could
//! before. So such a subtree is *retired* and not freed: it leaves its parent, and drops all but
//! its signals, computeds, actions and plain data. Those can be read and not written, until the
//! batch has ended and each stale reader has run or gone.
//!
//! A framework may run its reader at any time, so a watcher always counts as such a reader. It
//! holds on until it ends, or has had a run that read nothing of the subtree.
//!
//! The disposal alone caused such a run, so it must not panic for want of a value. If it needs one
//! that has gone all the same, it is abandoned. Where nothing unwinds, it is not begun if that is
//! in sight.

use std::panic::Location;
use std::rc::Rc;

use super::arena::{Id, Ix, NIL};
use super::batch::Batch;
use super::map::{Map, new_map};
use super::node::{
    BEREFT, CHECKING, Code, Content, DYING, Kind, Link, OWED, PARTING, RETIRED, RUNNING, STALE,
    TENTATIVE,
};
use super::panics::CAN_UNWIND;
use super::read::Read;
use super::{Runtime, dispose, with};

/// What a retired subtree lets go of at once.
pub(super) type Remains = Vec<(Content, Option<Box<dyn Code>>)>;

pub(super) struct Retired {
    /// The roots of the subtrees that were retired in this batch.
    recent: Vec<Id>,
    /// Those of earlier batches, under each reader that still needs them.
    held: Map<Ix, Vec<Rc<Id>>>,
    /// Those that no reader needs any more.
    released: Vec<Id>,
    /// The code that is running has seen a disposal, so `try_get` must not deny it.
    is_known: bool,
    /// How many runs on the stack were caused by a disposal alone.
    excused: u32,
}

impl Retired {
    pub(super) const fn new() -> Self {
        Self {
            recent: Vec::new(),
            held: new_map(),
            released: Vec::new(),
            is_known: false,
            excused: 0,
        }
    }

    #[inline]
    pub(super) fn begin_turn(&mut self) {
        self.is_known = false;
    }

    pub(super) fn is_excused(&self) -> bool {
        self.excused > 0
    }
}

/// While this lives, a read of something that has gone abandons the run.
pub(super) struct Excuse;

impl Drop for Excuse {
    fn drop(&mut self) {
        with(|rt| rt.retired.excused -= 1);
    }
}

impl Runtime {
    #[inline]
    pub(super) fn may_read(&self, ix: Ix, read: Read) -> bool {
        let node = &self.graph.nodes[ix];
        match read {
            _ if !node.has(RETIRED) => true,
            Read::Strong | Read::Untracked => {
                Batch::depth() > 0 || self.frameworks.current().is_some()
            }
            Read::Weak => node.has(PARTING) && !self.retired.is_known,
            Read::UntrackedWeak => false,
        }
    }

    /// The result must be dropped outside the borrow.
    pub(super) fn excuse(&mut self, ix: Ix) -> Option<Excuse> {
        let nodes = &self.graph.nodes;
        let is_live_news = |(_, link): (Ix, Link)| {
            link.changed() && link.dep() != NIL && !nodes[link.dep()].has(RETIRED)
        };
        let is_excused =
            nodes[ix].has(RETIRED) || nodes[ix].has(OWED) && !self.graph.deps(ix).any(is_live_news);
        self.retired.excused += u32::from(is_excused);
        is_excused.then(|| Excuse)
    }

    /// A retired reader counts: it may yet run for a reader of its own.
    #[inline]
    fn survives(&self, reader: Ix) -> bool {
        let node = &self.graph.nodes[reader];
        !node.has(DYING) || node.has(RETIRED)
    }

    #[inline]
    pub(super) fn has_outside_reader(&self, ix: Ix) -> bool {
        self.graph.subs(ix).any(|(_, link)| self.survives(link.sub))
    }

    /// The links out of the values under `root`, to the readers for which `is_outside` holds.
    fn links_out(&self, root: Ix, is_outside: impl Fn(Ix) -> bool) -> Vec<(Ix, Link)> {
        let values = self
            .subtree(root)
            .filter(|&ix| self.graph.nodes[ix].kind != Kind::Effect);
        let links = values.flat_map(|ix| self.graph.subs(ix));
        links.filter(|(_, link)| is_outside(link.sub)).collect()
    }

    /// Whether the link's dependency has changed, or may have once it is checked.
    fn has_news(&self, link: Link) -> bool {
        let dep = &self.graph.nodes[link.dep()];
        link.changed() || dep.has(TENTATIVE) || dep.has(STALE | CHECKING) && !dep.has(DYING)
    }

    /// Whether to leave `reader` asleep: it would make and dispose the same again, or could not
    /// be stopped on its way to a value that has gone.
    fn is_left_alone(&self, reader: Ix, root: Ix) -> bool {
        let node = &self.graph.nodes[reader];
        let is_maker =
            node.kind != Kind::Effect || node.keeper() == self.graph.nodes[root].keeper();
        node.has(RUNNING) && is_maker || node.has(BEREFT)
    }

    /// Retires a subtree whose cleanups have run, if anyone needs that. If not, it can be freed.
    pub(super) fn retire(&mut self, root: Id) -> Option<Remains> {
        let top = self
            .lineage(root.ix())
            .last()
            .filter(|&top| top != root.ix());
        if self.graph.nodes[root.ix()].has(RETIRED) {
            return None;
        }
        let mut links = self.links_out(root.ix(), |reader| self.survives(reader));
        links.retain(|&(at, link)| {
            let is_left_alone = self.is_left_alone(link.sub, root.ix());
            if is_left_alone {
                self.graph.links[at].reset(link.dep(), false);
            }
            !is_left_alone
        });
        let computeds = self
            .subtree(root.ix())
            .filter(|&ix| self.graph.nodes[ix].kind == Kind::Computed);
        let is_unsettled = computeds
            .flat_map(|ix| self.graph.deps(ix))
            .any(|(_, link)| self.has_news(link));
        let is_due = |link: Link| {
            self.has_news(link)
                || is_unsettled && self.graph.nodes[link.dep()].has(STALE | CHECKING)
        };
        let is_watched = |link: Link| self.graph.nodes[link.sub].kind == Kind::Watcher;
        // A program may go on using rows that went only because it read their list.
        let is_needed = self.early_runs > 0
            || links
                .iter()
                .any(|&(_, link)| link.is_weak() || is_due(link) || is_watched(link));
        let is_parting = links
            .iter()
            .any(|&(_, link)| link.is_weak() && is_due(link));
        let top = top.filter(|_| is_needed)?;

        let mut remains = Remains::new();
        for ix in self.subtree(root.ix()).collect::<Vec<Ix>>() {
            remains.extend(self.retire_node(ix, is_parting));
        }
        for (at, link) in links {
            self.graph.nodes[link.sub].set(OWED);
            self.tell_of_end(at);
        }
        self.detach(root.ix());
        self.attach(root.ix(), top);
        self.retired.recent.push(root);
        (self.retired.is_known, self.graph.has_chores) = (true, true);
        Some(remains)
    }

    fn retire_node(
        &mut self,
        ix: Ix,
        is_parting: bool,
    ) -> Option<(Content, Option<Box<dyn Code>>)> {
        self.graph.commit_if_tentative(ix);
        // A row's computed may index a list that has lost the row, and then panic.
        let is_from_outside = |link: Link| self.has_news(link) && self.survives(link.dep());
        let is_risky = !CAN_UNWIND && self.graph.deps(ix).any(|(_, link)| is_from_outside(link));
        let node = &mut self.graph.nodes[ix];
        node.set(RETIRED);
        if is_parting {
            node.set(PARTING);
        }
        let value_type = node.code.as_ref().and_then(|code| code.value_type());
        let is_kept = match node.kind {
            Kind::Signal | Kind::Computed | Kind::Action => true,
            Kind::Stored => value_type.is_some_and(|it| !it.drop_matters()),
            _ => false,
        };
        if node.kind != Kind::Computed || is_risky {
            node.clear(CHECKING);
            self.graph.drop_links(ix, NIL);
        }
        (!is_kept).then(|| self.graph.nodes[ix].strip())
    }

    /// To a weak link, the end of its dependency is a change.
    fn tell_of_end(&mut self, at: Ix) {
        let link = &mut self.graph.links[at];
        if link.is_weak() {
            link.set_changed(link.dep());
            let reader = link.sub;
            self.graph.nodes[reader].set(OWED);
            self.graph.mark(reader);
        }
    }

    /// Cuts every edge of a node that is about to be freed.
    #[inline]
    pub(super) fn isolate(&mut self, ix: Ix) {
        self.release_retired(ix);
        if self.graph.nodes[ix].first_dep != NIL {
            self.graph.drop_links(ix, NIL);
        }
        let mut at = self.graph.nodes[ix].first_sub;
        while at != NIL {
            let link = self.graph.links[at];
            self.graph.links[at].reset(NIL, link.is_weak());
            if self.survives(link.sub) {
                self.tell_of_end(at);
                if !CAN_UNWIND && !link.is_weak() {
                    self.graph.nodes[link.sub].set(BEREFT);
                }
            }
            at = link.next_sub;
        }
    }

    /// The reader has caught up, or is gone.
    #[inline]
    pub(super) fn release_retired(&mut self, reader: Ix) {
        if self.graph.nodes[reader].take(OWED)
            && let Some(roots) = self.retired.held.remove(&reader)
        {
            self.retired
                .released
                .extend(roots.into_iter().filter_map(Rc::into_inner));
            self.graph.has_chores = true;
        }
    }

    /// A watcher lets go of the subtrees that its last run did not read.
    pub(super) fn release_unread(&mut self, watcher: Ix) {
        let Some(mut held) = self.retired.held.remove(&watcher) else {
            return;
        };
        let is_retired = |&ix: &Ix| self.graph.nodes[ix].has(RETIRED);
        let root_of = |dep: Ix| self.lineage(dep).take_while(is_retired).last();
        let read = self.graph.deps(watcher);
        let read: Map<Ix, ()> = read
            .filter_map(|(_, link)| Some((root_of(link.dep())?, ())))
            .collect();
        let unread = held.extract_if(.., |root| !read.contains_key(&root.ix()));
        self.retired
            .released
            .extend(unread.filter_map(Rc::into_inner));
        self.retired.held.insert(watcher, held);
        self.graph.has_chores = true;
    }

    /// Values drop in their parent's scope, and theirs may be long gone. This one takes its place.
    fn move_to_holder(&mut self, root: Id) -> Option<Id> {
        let top = self.graph.nodes.get_even_retired(root)?.parent;
        let holder = self.add(top, Kind::Scope, Location::caller(), None);
        self.detach(root.ix());
        self.attach(root.ix(), holder);
        Some(self.graph.nodes[holder].tag.id())
    }

    /// The batch's effects have run. What is left is for lazy computeds and paused effects.
    fn hand_to_stale_readers(&mut self, root: Id) {
        if self.graph.nodes.get_even_retired(root).is_none() {
            return;
        }
        let hold = Rc::new(root);
        let is_outside = |reader| !self.lineage(reader).any(|above| above == root.ix());
        let links = self.links_out(root.ix(), is_outside);
        links.iter().for_each(|&(at, _)| self.tell_of_end(at));
        let strong = links.iter().filter(|(_, link)| !link.is_weak());
        let mut readers: Vec<Ix> = strong.map(|(_, link)| link.sub).collect();
        let mut met = Map::<Ix, ()>::default();
        while let Some(reader) = readers.pop() {
            let node = &mut self.graph.nodes[reader];
            let may_run = node.has(STALE) || node.kind == Kind::Watcher;
            if !may_run || met.insert(reader, ()).is_some() {
                continue;
            }
            // Only the living hold on, or two retired subtrees could keep each other for ever.
            if node.has(RETIRED) {
                readers.extend(self.graph.subs(reader).map(|(_, link)| link.sub));
            } else {
                node.set(OWED);
                let held = self.retired.held.entry(reader).or_default();
                held.push(hold.clone());
            }
        }
        for ix in self.subtree(root.ix()).collect::<Vec<Ix>>() {
            self.graph.nodes[ix].clear(PARTING);
        }
        self.retired.released.extend(Rc::into_inner(hold));
    }
}

/// Frees the retired subtrees that nobody needs. The caller holds the last batch open.
pub(super) fn review() {
    let released = with(|rt| {
        if rt.retired.recent.is_empty() {
            return std::mem::take(&mut rt.retired.released);
        }
        for root in std::mem::take(&mut rt.retired.recent) {
            rt.hand_to_stale_readers(root);
        }
        // First the readers that have just been told of the end have their turn.
        rt.graph.has_chores = true;
        Vec::new()
    });
    for root in released {
        let holder = with(|rt| rt.move_to_holder(root));
        holder
            .into_iter()
            .flat_map(|holder| [root, holder])
            .for_each(dispose::finish_late);
    }
}
