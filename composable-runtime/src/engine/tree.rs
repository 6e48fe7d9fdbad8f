//! The ownership tree: making nodes under the current scope, and running code inside one.

use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use super::arena::flag::{PINS, RUNNING};
use super::arena::{Body, Id, Ix, Mark, NIL, kind};
use super::origin::Place;
use super::{Runtime, dispose, with};

/// Keeps a type on its thread, where alone its id has a meaning.
pub(crate) type Local = PhantomData<*const UseRemoteAcrossThreads>;

/// `Local`, for a handle to a `T`. The handle is invariant, and `Unpin` and unwind safe for any `T`.
pub(crate) type LocalTo<T> = PhantomData<(fn(&T) -> &T, *const UseRemoteAcrossThreads)>;

/// The compiler prints this name when a handle is sent to another thread.
pub(crate) struct UseRemoteAcrossThreads;

impl Runtime {
    /// The owner of what is made now, or `NIL`.
    #[inline]
    pub(crate) fn scope(&self) -> Ix {
        if self.owner == NIL {
            return NIL;
        }
        let node = &self.graph.nodes[self.owner];
        if node.kind() >= kind::ACTION {
            node.parent
        } else {
            self.owner
        }
    }

    /// Makes the youngest child of `parent`. With no `name`, it is part of the parent's composable.
    #[inline]
    pub(crate) fn add(
        &mut self,
        parent: Ix,
        kind: u8,
        place: Place,
        name: Option<&'static str>,
    ) -> Ix {
        let above = &self.graph.nodes[parent];
        let (app, dying) = (above.app, above.is(Mark::DYING));
        let origin = match name {
            Some(name) => self.origins.intern(place, name),
            None => self.origins.intern_below(place, above.id()),
        };
        let ix = self.graph.nodes.insert(kind, origin);
        let node = &mut self.graph.nodes[ix];
        node.set(Mark::DYING, dying);
        node.app = app;
        self.attach(ix, parent);
        #[cfg(debug_assertions)]
        self.apps.runs.reset(ix);
        ix
    }

    #[inline]
    pub(crate) fn attach(&mut self, ix: Ix, parent: Ix) {
        let nodes = &mut self.graph.nodes;
        let prev = std::mem::replace(&mut nodes[parent].last_child, ix);
        if prev != NIL {
            nodes[prev].next_sibling = ix;
        }
        let node = &mut nodes[ix];
        (node.parent, node.prev_sibling, node.next_sibling) = (parent, prev, NIL);
    }

    pub(crate) fn detach(&mut self, ix: Ix) {
        let nodes = &mut self.graph.nodes;
        let (parent, prev, next) = (
            nodes[ix].parent,
            nodes[ix].prev_sibling,
            nodes[ix].next_sibling,
        );
        if prev != NIL {
            nodes[prev].next_sibling = next;
        }
        if next != NIL {
            nodes[next].prev_sibling = prev;
        } else if parent != NIL {
            nodes[parent].last_child = prev;
        }
    }

    /// The start of a walk over the subtree of `ix`: children before parents, youngest first.
    #[inline]
    pub(crate) fn deepest(&self, mut ix: Ix) -> Ix {
        while self.graph.nodes[ix].last_child != NIL {
            ix = self.graph.nodes[ix].last_child;
        }
        ix
    }

    /// The node after `ix` in that walk, or `NIL` after `root`.
    #[inline]
    pub(crate) fn walk_on(&self, ix: Ix, root: Ix) -> Ix {
        let node = &self.graph.nodes[ix];
        match node.prev_sibling {
            _ if ix == root => NIL,
            NIL => node.parent,
            prev => self.deepest(prev),
        }
    }

    /// Makes `ix` the current owner. The result must be dropped outside the borrow.
    #[inline]
    pub(crate) fn enter(&mut self, ix: Ix, reads: Reads) -> Entered {
        let observer = self.graph.tracking.observer;
        if reads == Reads::Untracked {
            self.graph.tracking.observer = NIL;
        }
        let was_entered = self.graph.nodes[ix].set(Mark::ENTERED, true);
        let owner = std::mem::replace(&mut self.owner, ix);
        Entered {
            ix,
            owner,
            observer,
            was_entered,
            local: PhantomData,
        }
    }

    /// Whether a disposal waited for the call in `ix` that has just returned.
    #[inline]
    pub(crate) fn unpin(&mut self, ix: Ix) -> bool {
        let node = &mut self.graph.nodes[ix];
        let freed = node.flags & (PINS | RUNNING) == PINS && !node.is(Mark::ENTERED);
        if freed {
            node.flags &= !PINS;
        }
        freed
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reads {
    Tracked,
    Untracked,
}

/// While this lives, a node is the current owner.
pub(crate) struct Entered {
    ix: Ix,
    owner: Ix,
    observer: Ix,
    was_entered: bool,
    local: Local,
}

impl Drop for Entered {
    fn drop(&mut self) {
        let awaited = with(|rt| {
            rt.owner = self.owner;
            rt.graph.tracking.observer = self.observer;
            rt.graph.nodes[self.ix].set(Mark::ENTERED, self.was_entered);
            rt.unpin(self.ix)
        });
        if awaited {
            dispose::reap();
        }
    }
}

/// Enters a node, unless it has been freed.
pub(crate) fn enter(id: Id, reads: Reads) -> Option<Entered> {
    with(|rt| {
        rt.graph
            .nodes
            .get(id)
            .is_some()
            .then(|| rt.enter(id.ix(), reads))
    })
}

pub(crate) fn is_live(id: Id) -> bool {
    with(|rt| rt.graph.nodes.get(id).is_some())
}

pub(crate) fn is_disposed(id: Id) -> bool {
    with(|rt| rt.graph.nodes.get_undisposed(id).is_none())
}

/// Makes a node in the current scope. `what` names it if there is none.
#[track_caller]
pub(crate) fn make(what: &str, kind: u8, word: u64, mut body: Option<Rc<dyn Body>>) -> Id {
    let place = Location::caller();
    let made = with(|rt| {
        let scope = rt.scope();
        (scope != NIL).then(|| {
            let ix = rt.add(scope, kind, place, None);
            let node = &mut rt.graph.nodes[ix];
            node.word = word;
            std::mem::swap(&mut node.body, &mut body);
            node.id()
        })
    });
    match made {
        Some(id) => id,
        None => no_scope(what),
    }
}

#[cold]
#[track_caller]
pub(crate) fn no_scope(what: &str) -> ! {
    panic!(
        "`{what}` ({}) was called outside any scope. Call it inside your app's `run` or `mount`, \
         making the app first if there is none:\n\n    \
         let app = App::new();\n    app.run(|| /* call it here */);\n",
        Location::caller()
    )
}
