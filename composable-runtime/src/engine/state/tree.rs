//! The ownership tree, and the slots that are free.
//!
//! Invariants:
//!
//! - A node is in its parent's list of children, youngest first. Only the top of an app, a watcher
//!   and a capture have no parent.
//! - A slot on the free list holds no value, code or link, and no id finds it.

use super::arena::Slab;
use super::flags::{HAS_CHILDREN, IN_COMPUTED, NO_RESULT};
use super::graph::Graph;
use super::id::{Ix, NIL};
use super::node::{Content, Kind, Node};
use super::steps::count_step;
use super::table::Table;

/// A node's relatives, its parent aside. They are kept apart, since no update looks at them.
#[derive(Clone, Copy, Default)]
struct Kin {
    youngest_child: Ix,
    older: Ix,
    /// In a vacated slot, the next such slot.
    younger: Ix,
}

pub(crate) struct Tree {
    /// At the same positions as the nodes.
    kin: Slab<Kin>,
    free: Ix,
}

impl Graph {
    /// The node, its parent, and so on to the top of its app.
    pub(crate) fn lineage(&self, ix: Ix) -> impl Iterator<Item = Ix> {
        chain(ix, |ix| self[ix].parent).inspect(|_| count_step())
    }

    /// The first of the `lineage` of `ix` for which `is_wanted` holds, or `NIL`.
    ///
    /// `known` remembers the answer for each node on the way, so that many searches up one deep tree
    /// cost no more than one. The caller clears it when `is_wanted` changes its mind.
    pub(crate) fn nearest(
        &self,
        ix: Ix,
        known: &mut Table,
        is_wanted: &mut dyn FnMut(&Node) -> bool,
    ) -> Ix {
        let (mut passed, mut found) = (0, NIL);
        for above in self.lineage(ix) {
            let node = &self[above];
            if let Some(answer) = known
                .get(node.id().bits())
                .map(|&answer| answer as Ix)
                .or_else(|| is_wanted(node).then_some(above))
            {
                found = answer;
                break;
            }
            passed += 1;
        }
        // A short way is walked again faster than it is noted.
        if passed > 8 {
            for above in self.lineage(ix).take(passed) {
                known.insert(self[above].id().bits(), found.into());
            }
        }
        found
    }
}

impl Tree {
    pub(crate) const fn new() -> Self {
        Self {
            kin: Slab::new(),
            free: NIL,
        }
    }

    pub(crate) fn older_sibling(&self, ix: Ix) -> Ix {
        self.kin[ix].older
    }

    /// Youngest first.
    pub(crate) fn children(&self, ix: Ix) -> impl Iterator<Item = Ix> {
        chain(self.kin[ix].youngest_child, |child| self.kin[child].older)
    }

    /// The start of a walk over the subtree of `ix`: children before parents, youngest first.
    #[inline]
    pub(crate) fn deepest(&self, mut ix: Ix) -> Ix {
        while self.kin[ix].youngest_child != NIL {
            ix = self.kin[ix].youngest_child;
        }
        ix
    }

    /// The node after `ix` in that walk, or `NIL` after `root`.
    #[inline]
    pub(crate) fn walk_on(&self, ix: Ix, parent: Ix, root: Ix) -> Ix {
        match self.kin[ix].older {
            _ if ix == root => NIL,
            NIL => parent,
            older => self.deepest(older),
        }
    }
}

fn chain(first: Ix, next: impl Fn(Ix) -> Ix) -> impl Iterator<Item = Ix> {
    let some = |ix| (ix != NIL).then_some(ix);
    std::iter::successors(some(first), move |&ix| some(next(ix)))
}

impl Tree {
    /// Takes a slot, for a node with no parent yet.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(crate) fn insert(&mut self, graph: &mut Graph, kind: Kind, origin: u16, app: u16) -> Ix {
        if self.free == NIL {
            self.grow(graph);
        }
        let (ix, nodes) = (self.free, graph.nodes.slots());
        let effect_age = Content::EffectAge(nodes[graph.tracking.running as usize].effect_age());
        let node = &mut nodes[ix as usize];
        node.tag.occupy(ix, origin);
        (node.kind, node.app, node.parent) = (kind, app, NIL);
        // A free slot holds no value, so this leaks nothing, and saves the test that a drop makes.
        std::mem::forget(std::mem::replace(&mut node.content, effect_age));
        if kind == Kind::Computed {
            node.set(NO_RESULT);
            node.set(IN_COMPUTED);
        }
        self.free = std::mem::take(&mut self.kin[ix]).younger;
        ix
    }

    #[cold]
    fn grow(&mut self, graph: &mut Graph) {
        graph.nodes.push();
        self.free = self.kin.push();
    }

    /// Puts the slot of a vacated node on the free list. Its value and code are still there, and
    /// the caller must `strip` them before the borrow ends.
    #[inline]
    pub(crate) fn free_slot<'a>(&mut self, graph: &'a mut Graph, ix: Ix) -> &'a mut Node {
        let node = &mut graph.nodes[ix];
        if !node.tag.is_spent() {
            self.kin[ix].younger = std::mem::replace(&mut self.free, ix);
        }
        node
    }

    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(crate) fn attach(&mut self, graph: &mut Graph, ix: Ix, parent: Ix) {
        let (kin, nodes) = (self.kin.slots(), graph.nodes.slots());
        let (at, above) = (ix as usize, parent as usize);
        let older = std::mem::replace(&mut kin[above].youngest_child, ix);
        // The blank's `younger` is never read.
        kin[older as usize].younger = ix;
        (kin[at].older, kin[at].younger) = (older, NIL);
        nodes[at].parent = parent;
        nodes[above].set(HAS_CHILDREN);
    }

    pub(crate) fn detach(&mut self, graph: &Graph, ix: Ix) {
        let (kin, parent) = (&mut self.kin, graph.nodes[ix].parent);
        let Kin { older, younger, .. } = kin[ix];
        if older != NIL {
            kin[older].younger = younger;
        }
        if younger != NIL {
            kin[younger].older = older;
        } else if parent != NIL {
            kin[parent].youngest_child = older;
        }
    }

    /// The whole walk that `deepest` starts.
    pub(crate) fn subtree(&self, graph: &Graph, root: Ix) -> impl Iterator<Item = Ix> {
        chain(self.deepest(root), move |ix| {
            self.walk_on(ix, graph.nodes[ix].parent, root)
        })
    }

    /// Makes the blanks at `NIL`, before the thread's first node.
    pub(crate) fn add_blanks(&mut self, graph: &mut Graph) {
        if graph.is_empty() {
            graph.nodes.push();
            graph.links.push();
            self.kin.push();
        }
    }

    pub(crate) fn has_children(&self, ix: Ix) -> bool {
        self.kin[ix].youngest_child != NIL
    }

    /// Moves the older siblings of `wrapper`, a new and youngest child, under it.
    pub(crate) fn adopt_siblings(&mut self, graph: &mut Graph, wrapper: Ix) {
        let youngest = std::mem::take(&mut self.kin[wrapper].older);
        self.kin[youngest].younger = NIL;
        self.kin[wrapper].youngest_child = youngest;
        for child in self.children(wrapper) {
            graph[child].parent = wrapper;
        }
    }

    /// Vacates one node of a walk over the detached subtree of `root`, and returns the next. The slot
    /// keeps its value until `free_slot`, and meanwhile `next_vacated` repeats the walk.
    #[inline]
    pub(crate) fn vacate(&mut self, graph: &mut Graph, ix: Ix, root: Ix) -> Ix {
        let node = &mut graph[ix];
        node.vacate();
        let next = self.walk_on(ix, node.parent, root);
        self.kin[ix].younger = next;
        next
    }

    #[inline]
    pub(crate) fn next_vacated(&self, ix: Ix) -> Ix {
        self.kin[ix].younger
    }
}
