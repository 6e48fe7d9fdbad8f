//! The ownership tree: making nodes under the current scope, and running code inside one.

use std::marker::PhantomData;
use std::panic::Location;

use super::apps::AppId;
use super::arena::{Id, Ix, NIL, Slab};
use super::batch::Batch;
use super::links::Suspended;
use super::node::{
    Code, Content, DYING, ENTERED, Kind, OWNS, PINS, PROVIDES, RUNNING, UNRUN, Value,
};
use super::origin::Place;
use super::read::{Read, UnderWay};
use super::{Runtime, dispose, with};

/// Keeps a type on its thread, where alone its id has a meaning.
pub(crate) type Local = PhantomData<*const UseRemoteAcrossThreads>;

/// `Local`, for a handle to a `T`. The handle is invariant, and `Unpin` and unwind safe for any `T`.
pub(crate) type LocalTo<T> = PhantomData<(fn(&T) -> &T, *const UseRemoteAcrossThreads)>;

/// The compiler prints this name when a handle is sent to another thread.
pub(crate) struct UseRemoteAcrossThreads;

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
    #[inline]
    pub(super) fn insert(&mut self, kind: Kind, origin: u16, app: u16) -> Ix {
        if self.tree.free == NIL {
            self.graph.nodes.push();
            self.tree.free = self.tree.kin.push();
        }
        let ix = self.tree.free;
        self.tree.free = std::mem::take(&mut self.tree.kin[ix]).younger;
        let keeper = self.graph.nodes[self.graph.tracking.running].keeper();
        let node = &mut self.graph.nodes[ix];
        node.tag.occupy(ix, origin);
        (node.kind, node.app, node.parent) = (kind, app, NIL);
        // A free slot is empty, and looking would cost.
        std::mem::forget(std::mem::replace(
            &mut node.content,
            Content::Keeper(keeper),
        ));
        if kind == Kind::Computed {
            node.set(UNRUN);
        }
        ix
    }

    /// Makes the youngest child of `parent`. With no `name`, it is part of the parent's composable.
    #[inline]
    pub(super) fn add(
        &mut self,
        parent: Ix,
        kind: Kind,
        place: Place,
        name: Option<&'static str>,
    ) -> Ix {
        let above = &self.graph.nodes[parent];
        let (app, is_dying) = (above.app, above.has(DYING));
        let origin = match name {
            Some(name) => self.origins.intern(place, name),
            None => self.origins.intern_below(place, above.tag.id()),
        };
        let ix = self.insert(kind, origin, app);
        if is_dying {
            self.graph.nodes[ix].set(DYING);
        }
        self.attach(ix, parent);
        ix
    }

    #[inline]
    pub(super) fn attach(&mut self, ix: Ix, parent: Ix) {
        let kin = &mut self.tree.kin;
        let older = std::mem::replace(&mut kin[parent].youngest_child, ix);
        if older != NIL {
            kin[older].younger = ix;
        }
        (kin[ix].older, kin[ix].younger) = (older, NIL);
        self.graph.nodes[ix].parent = parent;
        self.graph.nodes[parent].set(OWNS);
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

    /// The node after `ix` in the walk that `deepest` starts, or `NIL` after `root`.
    #[inline]
    pub(super) fn walk_on(&self, ix: Ix, root: Ix) -> Ix {
        match self.tree.kin[ix].older {
            _ if ix == root => NIL,
            NIL => self.graph.nodes[ix].parent,
            older => self.tree.deepest(older),
        }
    }

    /// That whole walk.
    pub(super) fn subtree(&self, root: Ix) -> impl Iterator<Item = Ix> {
        chain(self.tree.deepest(root), move |ix| self.walk_on(ix, root))
    }

    /// The node, its parent, and so on to the top of its app.
    pub(super) fn lineage(&self, ix: Ix) -> impl Iterator<Item = Ix> {
        chain(ix, |ix| self.graph.nodes[ix].parent)
    }

    /// Makes `ix` the current owner. The result must be dropped outside the borrow.
    #[inline]
    pub(super) fn enter(&mut self, ix: Ix, reads: Reads) -> Entered {
        let node = &mut self.graph.nodes[ix];
        let was_entered = node.has(ENTERED);
        node.set(ENTERED);
        Entered {
            ix,
            owner: std::mem::replace(&mut self.owner, ix),
            suspended: (reads == Reads::Untracked).then(|| self.graph.tracking.suspend()),
            was_entered,
            local: PhantomData,
        }
    }

    /// Lets a disposal go on if it waited for the call in `ix` that has just returned.
    #[inline]
    pub(super) fn unpin(&mut self, ix: Ix) {
        let node = &mut self.graph.nodes[ix];
        if node.has(PINS) && !node.has(ENTERED) && !node.has(RUNNING) {
            node.clear(PINS);
            self.doomed.is_due = true;
        }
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
    suspended: Option<Suspended>,
    was_entered: bool,
    local: Local,
}

impl Drop for Entered {
    fn drop(&mut self) {
        let is_due = with(|rt| {
            rt.owner = self.owner;
            if let Some(next) = self.suspended {
                rt.graph.tracking.resume(next);
            }
            if !self.was_entered {
                rt.graph.nodes[self.ix].clear(ENTERED);
                rt.unpin(self.ix);
            }
            rt.doomed.is_due
        });
        if is_due {
            dispose::reap();
        }
    }
}

/// Enters a node, unless it has been freed.
pub(crate) fn enter(id: Id, reads: Reads) -> Option<Entered> {
    with(|rt| {
        rt.graph.nodes.get(id)?;
        Some(rt.enter(id.ix(), reads))
    })
}

/// An action's closure, and what makes a call of it untracked, batched and in its owner's scope.
/// They drop in order: effects run only after the scope has been left.
#[inline]
pub(crate) fn begin_call(
    id: Id,
    read: Read,
    place: Place,
) -> Option<(Value, UnderWay, Entered, Batch)> {
    with(|rt| {
        rt.graph.nodes.get_even_retired(id)?;
        let value = rt.graph.nodes[id.ix()]
            .value()
            .filter(|_| rt.may_read(id.ix(), read))?;
        let value = value.clone();
        Some((
            value,
            rt.note_call(place),
            rt.enter(id.ix(), Reads::Untracked),
            Batch::open(),
        ))
    })
}

/// A task's value, and its scope, entered for one poll.
pub(crate) fn begin_poll(id: Id) -> Option<(Value, Entered)> {
    with(|rt| {
        let node = rt.graph.nodes.get_undisposed(id)?;
        node.count_run();
        Some((node.value()?.clone(), rt.enter(id.ix(), Reads::Untracked)))
    })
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

/// Makes a node in the current scope. `what` names it if there is none.
#[track_caller]
pub(crate) fn make(
    what: &str,
    kind: Kind,
    mut value: Option<Value>,
    mut code: Option<Box<dyn Code>>,
) -> Id {
    let place = Location::caller();
    let made = with(|rt| {
        let scope = rt.scope();
        (scope != NIL).then(|| {
            let ix = rt.add(scope, kind, place, None);
            let node = &mut rt.graph.nodes[ix];
            if let Some(value) = value.take() {
                node.content = Content::Value(value);
            }
            std::mem::swap(&mut node.code, &mut code);
            node.tag.id()
        })
    });
    match made {
        Some(id) => id,
        None => no_scope(what),
    }
}

/// Gives a node that has just been made the value that needed its id.
pub(crate) fn set_value(id: Id, value: Value) {
    with(|rt| rt.graph.nodes[id.ix()].content = Content::Value(value));
}

/// As [`set_value`], for code.
pub(crate) fn set_code(id: Id, code: Box<dyn Code>) {
    with(|rt| rt.graph.nodes[id.ix()].code = Some(code));
}

/// The one value that is attached to a signal, and dropped with it.
pub(crate) fn attachment(signal: Id, place: Place, make: fn(AppId) -> Value) -> Option<Value> {
    let (child, app) = with(|rt| {
        let app = rt.apps.get(rt.graph.nodes.get(signal)?.app)?.id;
        let child = rt.tree.children(signal.ix()).next();
        let child = child.unwrap_or_else(|| rt.add(signal.ix(), Kind::Stored, place, None));
        Some((rt.graph.nodes[child].tag.id(), app))
    })?;
    if super::value_of(child).is_none() {
        set_value(child, make(app));
    }
    super::value_of(child)
}

/// Marks and returns the scope that a provider serves: the nearest that is no composable call.
pub(crate) fn serve(provider: Id) -> Id {
    with(|rt| {
        let is_call = |&ix: &Ix| rt.graph.nodes[ix].kind == Kind::Composable;
        let served = rt.lineage(provider.ix()).skip(1).find(|ix| !is_call(ix));
        let node = &mut rt.graph.nodes[served.unwrap_or(NIL)];
        node.set(PROVIDES);
        node.tag.id()
    })
}

/// The value of the newest live provider of the nearest scope that has one. Above a store is the root.
pub(crate) fn find_provided<'a>(providers: impl Fn(Id) -> &'a [Id]) -> Option<Value> {
    with(|rt| {
        let (mut scope, app) = (rt.scope(), rt.current_app()?.id);
        while scope != NIL {
            if scope == app.stores.ix() {
                rt.graph.nodes.get(app.root)?;
                scope = app.root.ix();
            }
            let node = &rt.graph.nodes[scope];
            let (ids, parent) = (
                node.has(PROVIDES).then(|| providers(node.tag.id())),
                node.parent,
            );
            for &id in ids.unwrap_or_default().iter().rev() {
                if let Some(node) = rt.graph.nodes.get(id) {
                    return node.value().cloned();
                }
            }
            scope = parent;
        }
        None
    })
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
