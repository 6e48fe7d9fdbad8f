//! What a disposal means to the readers that outlive it.
//!
//! Say that an action sets a dialog's `answer` and closes the dialog. An effect of the page reads
//! `answer`, and runs only when the action has returned. It is a *last reader*, and must find it.
//!
//! A reader outside the subtree may be due to see a write in it, or have read it with `try_get`
//! and so be due to see its end. Either will run again, and may then read anything that it could
//! before. So such a subtree is *retired* and not freed: it leaves its parent, and drops all but
//! its signals, computeds, actions, the effects that feed its signals, and the stored values that a
//! reader may need. Those can be read and not written, until the batch has ended and each stale
//! reader has run or gone. Only a feeding effect can still write them, and enter their scopes.
//!
//! A framework may run its reader at any time, so a watcher always counts as such a reader. It
//! holds on until it ends, or has had a run that read nothing of the subtree.
//!
//! A run that only the disposal caused must not panic for want of a value. If it reads one that has
//! gone, it is *abandoned*: it unwinds in silence, and the node keeps its last result. Where
//! nothing unwinds, as on wasm, a reader that is known to need such a value is not woken.
//!
//! The steps are `retire`, at the disposal; `hand_over`, when the batch ends; `release_retired`, as
//! each reader catches up; and `free`, after the last of them.

use std::panic::Location;
use std::rc::Rc;

use super::dispose;
use super::flush::Batch;
use super::read::Read;
use crate::engine::panics::CAN_UNWIND;
use crate::engine::state::{
    Code, Content, DEPENDENCY_DISPOSED, FEEDS_SIGNAL, Id, Ix, Kind, LAST_READER, Leftover, Life,
    Link, NIL, Node, TENTATIVE, Table, ValueType,
};
use crate::engine::{Runtime, with};

/// What a retired subtree lets go of at once.
pub(super) type Unkept = Vec<(Content, Option<Box<dyn Code>>)>;

pub(super) struct Retirements {
    /// The subtrees that were retired in earlier batches, under each reader that still needs them.
    /// The `Rc` counts a subtree's readers.
    held: Table<Vec<Rc<Id>>>,
    /// The code that is running has seen a disposal, so `try_get` must not deny it.
    has_seen_disposal: bool,
    /// How many runs on the stack were caused by a disposal alone.
    abandonable_runs: u32,
    /// How many retired effects are running, to feed a signal. To them their scope is still there.
    feeders: u32,
    /// For the root of a retired subtree, the id of the scope that it has left.
    former_parents: Table,
}

impl Retirements {
    pub(super) const fn new() -> Self {
        Self {
            held: Table::new(),
            has_seen_disposal: false,
            abandonable_runs: 0,
            feeders: 0,
            former_parents: Table::new(),
        }
    }

    #[inline]
    pub(super) fn begin_turn(&mut self) {
        self.has_seen_disposal = false;
    }

    pub(super) fn may_abandon(&self) -> bool {
        self.abandonable_runs > 0
    }
}

/// While this lives, a read of something that has gone abandons the run.
pub(super) struct MayAbandon {
    is_feeder: bool,
}

impl Drop for MayAbandon {
    fn drop(&mut self) {
        with(|rt| {
            rt.running.retired.abandonable_runs -= 1;
            rt.running.retired.feeders -= u32::from(self.is_feeder);
        });
    }
}

/// Whether the node's links stay when it is retired, so that a last reader finds its value fresh.
fn keeps_its_links(node: &Node) -> bool {
    matches!(node.kind(), Kind::Computed | Kind::Signal) || node.has(FEEDS_SIGNAL)
}

/// Whether it is a provided value, or a stored one with something to drop that no reader is known
/// to need. It may be a guard or a socket, and so should not wait for a reader.
fn is_unread_resource(node: &Node) -> bool {
    let needs_drop = || {
        node.code()
            .and_then(Code::value_type)
            .is_some_and(ValueType::needs_drop)
    };
    node.kind() == Kind::Provider || node.kind() == Kind::Stored && !node.was_read() && needs_drop()
}

impl Runtime {
    /// Whether this read may see the node. A retired one is only for its last readers, which run in
    /// a batch or under a framework. To any other code it has gone.
    #[inline]
    pub(super) fn may_read(&self, ix: Ix, read: Read) -> bool {
        let node = &self.graph[ix];
        match read {
            _ if !node.is_retired() => true,
            Read::Strong | Read::Untracked => {
                Batch::depth() > 0 || self.services.has_framework_reader()
            }
            Read::Weak => {
                node.life() == Life::RetiredButVisible && !self.running.retired.has_seen_disposal
            }
            Read::UntrackedWeak => self.is_retired_feeder_running(),
        }
    }

    #[inline]
    fn is_retired_feeder_running(&self) -> bool {
        self.running.retired.feeders > 0
    }

    /// The node, until the last step of its disposal, or even after it for a retired effect.
    #[inline]
    pub(crate) fn get_usable(&mut self, id: Id) -> Option<&mut Node> {
        let is_feeding = self.is_retired_feeder_running();
        self.graph
            .get_even_retired(id)
            .filter(|node| !node.is_retired() || is_feeding)
    }

    /// The parent of `ix`, or the one that it had before it was retired, if that is still there.
    pub(crate) fn scope_above(&mut self, ix: Ix) -> Ix {
        let parent = self.graph[ix].parent();
        if !self.graph[ix].is_retired() || self.graph[parent].is_retired() {
            return parent;
        }
        let former = self
            .running
            .retired
            .former_parents
            .get(ix.into())
            .copied()
            .and_then(Id::from_bits);
        former
            .filter(|&id| self.get_usable(id).is_some())
            .map_or(parent, Id::ix)
    }

    /// A retired signal takes only the writes that keep it fresh.
    pub(super) fn may_write(&mut self, id: Id) -> bool {
        let running = self.graph.running();
        match self.graph.get_even_retired(id) {
            Some(node) if node.is_retired() => {
                node.kind() == Kind::Signal
                    && (self.is_retired_feeder_running()
                        || running != NIL
                            && self
                                .graph
                                .deps(id.ix())
                                .any(|(_, link)| link.dep() == running))
            }
            node => node.is_some(),
        }
    }

    /// Lets the coming run of `ix` be abandoned, if nothing but a disposal has caused it. The
    /// result must be dropped outside the borrow.
    pub(super) fn allow_abandoning(&mut self, ix: Ix) -> Option<MayAbandon> {
        let nodes = &self.graph;
        let is_live_news = |(_, link): (Ix, Link)| {
            link.changed() && link.dep() != NIL && !nodes[link.dep()].is_retired()
        };
        let may_abandon = nodes[ix].is_retired()
            || nodes[ix].has(LAST_READER) && !self.graph.deps(ix).any(is_live_news);
        self.running.retired.abandonable_runs += u32::from(may_abandon);
        let is_feeder = nodes[ix].is_retired() && nodes[ix].kind() == Kind::Effect;
        self.running.retired.feeders += u32::from(is_feeder);
        may_abandon.then(|| MayAbandon { is_feeder })
    }

    /// Whether a reader outlasts the disposal that is under way. A retired one counts: it may yet
    /// run for a reader of its own.
    #[inline]
    fn survives(&self, reader: Ix) -> bool {
        let node = &self.graph[reader];
        !node.is_disposed() || node.is_retired()
    }

    #[inline]
    pub(super) fn has_outside_reader(&self, ix: Ix) -> bool {
        self.graph
            .subs(ix)
            .any(|(_, link)| self.survives(link.sub()))
    }

    /// The links out of the values under `root`, to the readers for which `is_outside` holds.
    fn links_out(&self, root: Ix, is_outside: &dyn Fn(Ix) -> bool) -> Vec<(Ix, Link)> {
        let mut links = Vec::new();
        for ix in self.tree.subtree(&self.graph, root) {
            if self.graph[ix].kind() != Kind::Effect {
                for (at, link) in self.graph.subs(ix) {
                    if is_outside(link.sub()) {
                        links.push((at, link));
                    }
                }
            }
        }
        links
    }

    /// Whether the link's dependency has changed, or may have once it is checked.
    fn has_news(&self, link: Link) -> bool {
        let dep = &self.graph[link.dep()];
        link.changed() || dep.has(TENTATIVE) || dep.is_in_doubt() && !dep.is_disposed()
    }

    /// Whether to leave `reader` asleep: it would make and dispose the same again, or could not
    /// be stopped on its way to a value that has gone.
    fn is_left_alone(&self, reader: Ix, root: Ix) -> bool {
        let node = &self.graph[reader];
        let is_maker =
            node.kind() != Kind::Effect || node.effect_age() == self.graph[root].effect_age();
        node.is_running() && is_maker || node.has(DEPENDENCY_DISPOSED)
    }

    /// Retires a subtree whose cleanups have run, if anyone needs that. If not, it can be freed.
    pub(super) fn retire(&mut self, root: Id) -> Option<Unkept> {
        if self.graph[root.ix()].is_retired() {
            return None;
        }
        let mut links = self.links_out(root.ix(), &|reader| self.survives(reader));
        links.retain(|&(at, link)| {
            let is_left_alone = self.is_left_alone(link.sub(), root.ix());
            if is_left_alone {
                self.graph.silence_link(at);
            }
            !is_left_alone
        });
        let mut derived = self
            .tree
            .subtree(&self.graph, root.ix())
            .filter(|&ix| keeps_its_links(&self.graph[ix]));
        // Disposed nodes are not checked, so a stale one in the subtree counts as news to its
        // readers only if something in there has news itself.
        let is_unsettled =
            derived.any(|ix| self.graph.deps(ix).any(|(_, link)| self.has_news(link)));
        drop(derived);
        let is_due = |link: Link| {
            self.has_news(link) || is_unsettled && self.graph[link.dep()].is_in_doubt()
        };
        let is_watched = |link: Link| self.graph[link.sub()].kind() == Kind::Watcher;
        // An early run disposes rows in the middle of a read of their list. The code that reads may
        // still hold them, with no link to show it.
        let is_needed = self.running.early_runs > 0
            || links
                .iter()
                .any(|&(_, link)| link.is_weak() || is_due(link) || is_watched(link));
        // A `try_get` that is due a write sees that write first, and the end in a further run.
        let is_visible = links
            .iter()
            .any(|&(_, link)| link.is_weak() && is_due(link));
        let is_awaited = links.iter().any(|&(_, link)| is_due(link));
        if !is_needed {
            return None;
        }
        let top = self.graph.lineage(root.ix()).skip(1).last()?;

        let mut unkept = Unkept::new();
        for ix in self
            .tree
            .subtree(&self.graph, root.ix())
            .collect::<Vec<Ix>>()
        {
            unkept.extend(self.retire_node(ix, is_visible, is_awaited));
        }
        for (at, link) in links {
            self.graph[link.sub()].set(LAST_READER);
            self.tell_of_end(at);
        }
        // It moves to the top of its app, since its parent may be freed before it.
        let parent = self.graph[self.graph[root.ix()].parent()].id();
        self.running
            .retired
            .former_parents
            .insert(root.ix().into(), parent.bits());
        self.tree.detach(&self.graph, root.ix());
        self.tree.attach(&mut self.graph, root.ix(), top);
        self.graph.free_later(root, Leftover::Retired);
        self.running.retired.has_seen_disposal = true;
        Some(unkept)
    }

    /// Returns what the node does not keep. With `is_awaited`, a reader is due to run when the
    /// batch ends, and may then read what it never has.
    fn retire_node(
        &mut self,
        ix: Ix,
        is_visible: bool,
        is_awaited: bool,
    ) -> Option<(Content, Option<Box<dyn Code>>)> {
        self.graph.commit_if_tentative(ix);
        let stays_fresh =
            keeps_its_links(&self.graph[ix]) && (CAN_UNWIND || !self.has_lost_its_input(ix));
        let node = &mut self.graph[ix];
        node.set_life(if is_visible {
            Life::RetiredButVisible
        } else {
            Life::Retired
        });
        let is_kept = match node.kind() {
            Kind::Signal | Kind::Computed | Kind::Action => true,
            Kind::Stored => node.code().is_some() && (is_awaited || !is_unread_resource(node)),
            Kind::Provider => is_awaited,
            _ => stays_fresh,
        };
        if !stays_fresh {
            node.cancel_check();
            self.graph.drop_links(ix, NIL);
        }
        (!is_kept).then(|| self.graph[ix].strip())
    }

    /// Whether the change that `ix` has yet to see may be the very one that is disposing it: the
    /// running effect or computed follows it too. A row's computed would then index a list that has
    /// lost the row, and panic.
    fn has_lost_its_input(&self, ix: Ix) -> bool {
        let news = self
            .graph
            .deps(ix)
            .filter(|&(_, link)| self.has_news(link) && self.survives(link.dep()));
        let mut causes = Table::new();
        self.search_upstream(news.map(|(_, link)| link.dep()).collect(), &mut |it| {
            causes.add(it.into());
            false
        });
        !causes.is_empty()
            && self.search_upstream(vec![self.graph.running()], &mut |it| {
                causes.contains(it.into())
            })
    }

    /// Whether `is_wanted` holds for any of `nodes`, or for anything that they depend on.
    fn search_upstream(&self, mut nodes: Vec<Ix>, is_wanted: &mut dyn FnMut(Ix) -> bool) -> bool {
        let mut met = Table::new();
        while let Some(ix) = nodes.pop() {
            if ix != NIL && met.add(ix.into()) {
                if is_wanted(ix) {
                    return true;
                }
                nodes.extend(self.graph.deps(ix).map(|(_, link)| link.dep()));
            }
        }
        false
    }

    /// To a weak link, the end of its dependency is a change.
    fn tell_of_end(&mut self, at: Ix) {
        let link = self.graph.link_at(at);
        if link.is_weak() {
            self.graph.flag_link(at);
            let reader = link.sub();
            self.graph[reader].set(LAST_READER);
            self.graph.mark(reader);
        }
    }

    /// Cuts every edge of a node that is about to be freed.
    #[inline]
    pub(crate) fn isolate(&mut self, ix: Ix) {
        self.release_retired(ix);
        if self.graph[ix].has_dependencies() {
            self.graph.drop_links(ix, NIL);
        }
        while let Some((at, link)) = self.graph.cut_first_reader(ix) {
            if self.survives(link.sub()) {
                self.tell_of_end(at);
                if !CAN_UNWIND && !link.is_weak() {
                    self.graph[link.sub()].set(DEPENDENCY_DISPOSED);
                }
            }
        }
    }

    /// The reader has caught up, or is gone.
    #[inline]
    pub(super) fn release_retired(&mut self, reader: Ix) {
        if self.graph[reader].take(LAST_READER)
            && let Some(roots) = self.running.retired.held.remove(reader.into())
        {
            roots.into_iter().for_each(|hold| self.let_go(hold));
        }
    }

    /// A watcher lets go of the subtrees that its last run did not read.
    pub(crate) fn release_unread(&mut self, watcher: Ix) {
        let Some(mut held) = self.running.retired.held.remove(watcher.into()) else {
            return;
        };
        let is_retired = |&ix: &Ix| self.graph[ix].is_retired();
        let root_of = |dep: Ix| self.graph.lineage(dep).take_while(is_retired).last();
        let mut read = Table::new();
        for root in self
            .graph
            .deps(watcher)
            .filter_map(|(_, link)| root_of(link.dep()))
        {
            read.add(root.into());
        }
        let unread = held.extract_if(.., |root| !read.contains(root.ix().into()));
        unread.for_each(|hold| self.let_go(hold));
        self.running.retired.held.insert(watcher.into(), held);
    }

    /// Values drop in their parent's scope, and theirs may be long gone. This one takes its place.
    fn move_to_holder(&mut self, root: Id) -> Option<Id> {
        let top = self.graph.get_even_retired(root)?.parent();
        self.running.retired.former_parents.remove(root.ix().into());
        let holder = self.add(top, Kind::Scope, Location::caller(), None);
        self.tree.detach(&self.graph, root.ix());
        self.tree.attach(&mut self.graph, root.ix(), holder);
        Some(self.graph[holder].id())
    }

    /// The batch's effects have run. What is left is for lazy computeds and paused effects.
    fn hand_to_stale_readers(&mut self, root: Id) {
        if self.graph.get_even_retired(root).is_none() {
            return;
        }
        let hold = Rc::new(root);
        let subtree = Vec::from_iter(self.tree.subtree(&self.graph, root.ix()));
        let mut inside = Table::new();
        subtree.iter().for_each(|&ix| _ = inside.add(ix.into()));
        let links = self.links_out(root.ix(), &|reader| !inside.contains(reader.into()));
        links.iter().for_each(|&(at, _)| self.tell_of_end(at));
        let strong = links.iter().filter(|(_, link)| !link.is_weak());
        let mut readers: Vec<Ix> = strong.map(|(_, link)| link.sub()).collect();
        let mut met = Table::new();
        while let Some(reader) = readers.pop() {
            let node = &mut self.graph[reader];
            let may_run = node.is_stale() || node.kind() == Kind::Watcher;
            if !may_run || !met.add(reader.into()) {
                continue;
            }
            // Only the living hold on, or two retired subtrees could keep each other for ever.
            if node.is_retired() {
                readers.extend(self.graph.subs(reader).map(|(_, link)| link.sub()));
            } else {
                node.set(LAST_READER);
                let held = &mut self.running.retired.held;
                let mut roots = held.remove(reader.into()).unwrap_or_default();
                roots.push(hold.clone());
                held.insert(reader.into(), roots);
            }
        }
        let top = self.graph[root.ix()].parent();
        for ix in subtree {
            if self.graph[ix].is_retired() {
                self.graph[ix].set_life(Life::Retired);
            }
            // A change after this batch is no last write, and must not set an ended effect to work.
            if self.graph[ix].kind() == Kind::Effect && !self.graph[ix].is_stale() {
                self.graph.drop_links(ix, NIL);
            }
            // A reader may wait for ever, and a guard that it has never read should not.
            if Rc::strong_count(&hold) > 1 && ix != root.ix() && is_unread_resource(&self.graph[ix])
            {
                self.tree.detach(&self.graph, ix);
                self.tree.attach(&mut self.graph, ix, top);
                self.graph
                    .free_later(self.graph[ix].id(), Leftover::Released);
            }
        }
        self.let_go(hold);
    }

    /// Ends one reader's hold on a subtree. The last one releases it.
    fn let_go(&mut self, hold: Rc<Id>) {
        if let Some(root) = Rc::into_inner(hold) {
            self.graph.free_later(root, Leftover::Released);
        }
    }
}

/// Leaves a subtree that this batch retired to the readers that have yet to run.
pub(super) fn hand_over(root: Id) {
    with(|rt| rt.hand_to_stale_readers(root));
}

/// Frees a retired subtree that nobody needs. The caller holds the last batch open.
pub(super) fn free(root: Id) {
    if let Some(holder) = with(|rt| rt.move_to_holder(root)) {
        dispose::finish_late(root);
        dispose::finish_late(holder);
    }
}

/// Remembers that a stored value is used by a reader that may outlive it.
#[inline(never)]
pub(crate) fn note_stored_read(id: Id) {
    with(|rt| {
        let owner = rt
            .graph
            .get(id)
            .filter(|node| node.kind() == Kind::Stored && !node.was_read())?
            .parent();
        let reader = rt.graph.running();
        let may_outlive = match &rt.graph[reader] {
            _ if reader == NIL => rt.services.has_framework_reader(),
            // It ends with the value if it is under the same owner. To miss that in a deep tree
            // only drops the value later.
            node if node.kind() == Kind::Effect && !node.has(FEEDS_SIGNAL) => !rt
                .graph
                .lineage(reader)
                .take(16)
                .any(|above| above == owner),
            _ => true,
        };
        may_outlive.then(|| rt.graph[id.ix()].set_was_read())
    });
}
