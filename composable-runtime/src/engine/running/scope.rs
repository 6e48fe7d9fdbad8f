//! The current scope: entering one, and making nodes in it.

use std::marker::PhantomData;
use std::panic::Location;

use super::dispose;
use super::flush::Batch;
use super::read::{Read, UnderWay};
use crate::engine::local::Local;
use crate::engine::state::{
    Code, DELAYS_DISPOSAL, ENTERED, Id, Ix, Kind, NIL, Origin, Place, Suspended, Value,
};
use crate::engine::{Runtime, with};

impl Runtime {
    /// The node whose scope is current, or `NIL`.
    #[inline(always)]
    pub(crate) fn owner(&self) -> Ix {
        self.running.owner
    }

    /// The owner of what is made now, or `NIL`.
    #[inline]
    pub(crate) fn scope(&self) -> Ix {
        match self.running.owner {
            NIL => NIL,
            owner if self.graph[owner].kind().acts_for_parent() => self.graph[owner].parent(),
            owner => owner,
        }
    }

    /// Makes the youngest child of `parent`. With no `name`, it is part of the parent's composable.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(crate) fn add(
        &mut self,
        parent: Ix,
        kind: Kind,
        place: Place,
        name: Option<&'static str>,
    ) -> Ix {
        let above = &self.graph[parent];
        let (app, flags) = (above.app(), above.flags_for_child());
        let origin = self.origins.intern_below(place, above.id(), name);
        let ix = self.tree.insert(&mut self.graph, kind, origin, app);
        self.graph[ix].set(flags);
        self.tree.attach(&mut self.graph, ix, parent);
        ix
    }

    /// Makes `ix` the current owner. The result must be dropped outside the borrow.
    #[inline]
    pub(crate) fn enter(&mut self, ix: Ix, reads: Reads) -> Entered {
        let node = &mut self.graph[ix];
        let was_entered = node.has(ENTERED);
        node.set(ENTERED);
        Entered {
            ix,
            owner: std::mem::replace(&mut self.running.owner, ix),
            suspended: (reads == Reads::Untracked).then(|| self.untrack()),
            was_entered,
            local: PhantomData,
        }
    }

    /// Lets a disposal go on if it waited for the call in `ix` that has just returned.
    #[inline]
    pub(super) fn let_disposal_go_on(&mut self, ix: Ix) {
        let node = &mut self.graph[ix];
        if node.has(DELAYS_DISPOSAL) && !node.has(ENTERED) && !node.is_running() {
            node.clear(DELAYS_DISPOSAL);
            self.graph.later().note_return();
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
    #[inline]
    fn drop(&mut self) {
        let is_due = with(|rt| {
            rt.running.owner = self.owner;
            if let Some(next) = self.suspended {
                rt.track_again(next);
            }
            if !self.was_entered {
                rt.graph[self.ix].clear(ENTERED);
                rt.let_disposal_go_on(self.ix);
            }
            rt.graph.later().has_returned()
        });
        if is_due {
            dispose::resume_disposals();
        }
    }
}

/// Enters a node, unless it has been freed.
pub(crate) fn enter(id: Id, reads: Reads) -> Option<Entered> {
    with(|rt| {
        rt.get_usable(id)?;
        Some(rt.enter(id.ix(), reads))
    })
}

/// An action's closure, and what makes a call of it untracked, batched and in its owner's scope.
/// They drop in order: effects run only after the scope has been left.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
pub(crate) fn begin_call(
    id: Id,
    read: Read,
    place: Place,
) -> Option<(Value, UnderWay, Entered, Batch)> {
    let value = with(move |rt| {
        let node = rt.graph.get_even_retired(id)?;
        let (is_retired, value) = (node.is_retired(), node.value()?.clone());
        (!is_retired || rt.may_read(id.ix(), read)).then_some(value)
    })?;
    let entered = with(move |rt| rt.enter(id.ix(), Reads::Untracked));
    Some((value, UnderWay::at(place), entered, Batch::open()))
}

/// A task's value, and its scope, entered for one poll.
pub(crate) fn begin_poll(id: Id) -> Option<(Value, Entered)> {
    with(|rt| {
        let node = rt.graph.get(id)?;
        node.count_run();
        Some((node.value()?.clone(), rt.enter(id.ix(), Reads::Untracked)))
    })
}

/// Makes a node in the current scope. `what` names it if there is none.
#[inline]
#[track_caller]
pub(crate) fn make(
    what: &str,
    kind: Kind,
    value: Option<Value>,
    code: Option<Box<dyn Code>>,
) -> Id {
    match make_at(Location::caller(), kind, value, code) {
        Some(id) => id,
        None => no_scope(what),
    }
}

/// `None` outside any scope.
// With one copy of this, the access to the runtime has one caller, and is sure to be inlined.
#[inline(never)]
pub(crate) fn make_at(
    place: Place,
    kind: Kind,
    mut value: Option<Value>,
    mut code: Option<Box<dyn Code>>,
) -> Option<Id> {
    with(|rt| {
        let scope = rt.scope();
        (scope != NIL).then(|| {
            let ix = rt.add(scope, kind, place, None);
            rt.note_made(ix);
            let node = &mut rt.graph[ix];
            if let Some(value) = value.take() {
                node.set_value(value);
            }
            std::mem::swap(node.code_slot(), &mut code);
            node.id()
        })
    })
}

/// Gives a node that has just been made the value that needed its id.
pub(crate) fn set_value(id: Id, value: Value) {
    with(|rt| rt.graph[id.ix()].set_value(value));
}

/// As [`set_value`], for code.
pub(crate) fn set_code(id: Id, code: Box<dyn Code>) {
    with(|rt| *rt.graph[id.ix()].code_slot() = Some(code));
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

pub(crate) fn is_live(id: Id) -> bool {
    with(|rt| rt.graph.get(id).is_some())
}

pub(crate) fn kind(id: Id) -> Option<Kind> {
    with(|rt| Some(rt.graph.get(id)?.kind()))
}

pub(crate) fn is_disposed(id: Id) -> bool {
    with(|rt| rt.graph.get_undisposed(id).is_none())
}

pub(crate) fn current_scope() -> Option<Id> {
    with(|rt| {
        rt.graph
            .lineage(rt.scope())
            .next()
            .map(|ix| rt.graph[ix].id())
    })
}

pub(crate) fn origin(id: Id) -> Origin {
    with(|rt| rt.origins.of(id))
}
