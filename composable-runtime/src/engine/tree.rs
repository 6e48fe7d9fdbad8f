//! The ownership tree.

use super::arena::{Id, Ix, NIL, Slab};
use super::node::{Content, DYING, Kind, Node, OWNS, UNRUN};
use super::origin::Place;
use super::{Runtime, with};

/// A node's relatives, its parent aside. They are kept apart, since no update looks at them.
#[derive(Clone, Copy, Default)]
pub(super) struct Kin {
    pub youngest_child: Ix,
    pub older: Ix,
    /// In a vacated slot, the next such slot.
    pub younger: Ix,
}

pub(super) struct Tree {
    /// At the same positions as the nodes.
    pub kin: Slab<Kin>,
    pub free: Ix,
}

impl Tree {
    pub(super) const fn new() -> Self {
        Self {
            kin: Slab::new(),
            free: NIL,
        }
    }

    pub(super) fn older_sibling(&self, ix: Ix) -> Ix {
        self.kin[ix].older
    }

    /// Youngest first.
    pub(super) fn children(&self, ix: Ix) -> impl Iterator<Item = Ix> {
        chain(self.kin[ix].youngest_child, |child| self.kin[child].older)
    }

    /// The start of a walk over the subtree of `ix`: children before parents, youngest first.
    #[inline]
    pub(super) fn deepest(&self, mut ix: Ix) -> Ix {
        while self.kin[ix].youngest_child != NIL {
            ix = self.kin[ix].youngest_child;
        }
        ix
    }

    /// The node after `ix` in that walk, or `NIL` after `root`.
    #[inline]
    pub(super) fn walk_on(&self, ix: Ix, parent: Ix, root: Ix) -> Ix {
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

impl Runtime {
    /// The owner of what is made now, or `NIL`.
    #[inline]
    pub(super) fn scope(&self) -> Ix {
        match self.owner {
            NIL => NIL,
            owner if self.graph.nodes[owner].kind.acts_for_parent() => {
                self.graph.nodes[owner].parent
            }
            owner => owner,
        }
    }

    /// Takes a slot, for a node with no parent yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn insert(&mut self, kind: Kind, origin: u16, app: u16) -> Ix {
        if self.tree.free == NIL {
            self.grow();
        }
        let (ix, nodes) = (self.tree.free, self.graph.nodes.slots());
        let keeper = Content::Keeper(nodes[self.graph.tracking.running as usize].keeper());
        let node = &mut nodes[ix as usize];
        node.tag.occupy(ix, origin);
        (node.kind, node.app, node.parent) = (kind, app, NIL);
        // A free slot is empty, and looking would cost.
        std::mem::forget(std::mem::replace(&mut node.content, keeper));
        if kind == Kind::Computed {
            node.set(UNRUN);
        }
        self.tree.free = std::mem::take(&mut self.tree.kin[ix]).younger;
        ix
    }

    #[cold]
    fn grow(&mut self) {
        self.graph.nodes.push();
        self.tree.free = self.tree.kin.push();
    }

    /// Gives back the slot of a node that has been vacated.
    #[inline]
    pub(super) fn reuse(&mut self, ix: Ix) -> &mut Node {
        let node = &mut self.graph.nodes[ix];
        if !node.tag.is_spent() {
            self.tree.kin[ix].younger = std::mem::replace(&mut self.tree.free, ix);
        }
        node
    }

    /// Makes the youngest child of `parent`. With no `name`, it is part of the parent's composable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add(
        &mut self,
        parent: Ix,
        kind: Kind,
        place: Place,
        name: Option<&'static str>,
    ) -> Ix {
        let above = &self.graph.nodes[parent];
        let (app, is_dying) = (above.app, above.has(DYING));
        let origin = self.origins.intern_below(place, above.tag.id(), name);
        let ix = self.insert(kind, origin, app);
        if is_dying {
            self.graph.nodes[ix].set(DYING);
        }
        self.attach(ix, parent);
        ix
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn attach(&mut self, ix: Ix, parent: Ix) {
        let (kin, nodes) = (self.tree.kin.slots(), self.graph.nodes.slots());
        let (at, above) = (ix as usize, parent as usize);
        let older = std::mem::replace(&mut kin[above].youngest_child, ix);
        // The blank's `younger` is never read.
        kin[older as usize].younger = ix;
        (kin[at].older, kin[at].younger) = (older, NIL);
        nodes[at].parent = parent;
        nodes[above].set(OWNS);
    }

    pub(super) fn detach(&mut self, ix: Ix) {
        let (kin, parent) = (&mut self.tree.kin, self.graph.nodes[ix].parent);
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
    pub(super) fn subtree(&self, root: Ix) -> impl Iterator<Item = Ix> {
        chain(self.tree.deepest(root), move |ix| {
            self.tree.walk_on(ix, self.graph.nodes[ix].parent, root)
        })
    }

    /// The node, its parent, and so on to the top of its app.
    pub(super) fn lineage(&self, ix: Ix) -> impl Iterator<Item = Ix> {
        chain(ix, |ix| self.graph.nodes[ix].parent)
    }
}

pub(crate) fn is_live(id: Id) -> bool {
    with(|rt| rt.graph.nodes.get(id).is_some())
}

pub(crate) fn kind(id: Id) -> Option<Kind> {
    with(|rt| Some(rt.graph.nodes.get(id)?.kind))
}

pub(crate) fn is_disposed(id: Id) -> bool {
    with(|rt| rt.graph.nodes.get_undisposed(id).is_none())
}

pub(crate) fn current_scope() -> Option<Id> {
    with(|rt| {
        rt.lineage(rt.scope())
            .next()
            .map(|ix| rt.graph.nodes[ix].tag.id())
    })
}
