//! Telling the graph that a signal has been written.

use std::any::Any;

use super::arena::{Id, Ix, NIL};
use super::batch::Batch;
use super::node::{CHECKING, Code, EDITING, Kind, LISTED, Outcome, STALE, TENTATIVE};
use super::origin::Place;
use super::read::{Loan, Read, lend};
use super::run::Equal;
use super::value_type::ValueType;
use super::{FirstPanic, Runtime, with};

/// The code of a signal that has been `set` in a batch: what readers last saw, while it is tentative.
struct Replaced<T>(Option<T>);

impl<T: 'static> Code for Replaced<T> {
    fn run(&mut self, _: Equal) -> Outcome {
        self.0 = None;
        Outcome::Same
    }

    fn value_type(&self) -> Option<ValueType> {
        Some(ValueType::of::<T>())
    }
}

fn replaced<T: 'static>(code: &mut Option<Box<dyn Code>>) -> Option<&mut Option<T>> {
    let code: &mut dyn Any = code.as_deref_mut()?;
    Some(&mut code.downcast_mut::<Replaced<T>>()?.0)
}

impl Runtime {
    #[inline]
    fn record_write(&mut self, ix: Ix) {
        let node = &mut self.graph.nodes[ix];
        node.clear(EDITING);
        node.count_run();
        self.graph.has_chores |= self.apps.note_change(node.app);
    }

    /// Wakes the subscribers of a signal, for certain.
    #[inline]
    fn notify(&mut self, ix: Ix) {
        self.graph.commit(ix);
        self.graph.mark_subs(ix);
    }

    /// Returns whether the signal must keep the value it replaced, in case a later `set` restores it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record_set(&mut self, ix: Ix, is_back: bool) -> bool {
        self.record_write(ix);
        let node = &mut self.graph.nodes[ix];
        // A check that waits for a fed signal has passed the point where it would commit it.
        if Batch::depth() == 1 || node.first_sub == NIL || node.first_dep != NIL {
            self.notify(ix);
            return false;
        }
        let was_tentative = node.take(TENTATIVE);
        if !(was_tentative && is_back) {
            node.set(TENTATIVE);
            self.graph.mark_subs(ix);
        }
        !was_tentative
    }

    fn list_replaced(&mut self, id: Id) {
        let node = &mut self.graph.nodes[id.ix()];
        if !node.has(LISTED) {
            node.set(LISTED);
            self.replaced.push(id);
            self.graph.has_chores = true;
        }
    }
}

/// Lends a signal for writing, once what feeds it has caught up. `None` if it is disposed, or has
/// a setter.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn lend_to_write(id: Id, place: Place) -> Option<Loan> {
    super::note_write();
    let loan = with(|rt| {
        let node = rt.graph.nodes.get(id)?;
        let is_ready = node.kind == Kind::Signal && !node.has(STALE | CHECKING);
        let value = node.value().filter(|_| is_ready)?.clone();
        Some(Loan {
            value,
            _batch: Batch::open(),
        })
    });
    loan.or_else(|| lend_unready(id, place))
}

#[inline(never)]
fn lend_unready(id: Id, place: Place) -> Option<Loan> {
    let is_live = || super::tree::is_live(id);
    (is_live() && setter_of(id).is_none())
        .then(|| lend(id, Read::Untracked, place))?
        .filter(|_| is_live())
}

pub(crate) fn setter_of(id: Id) -> Option<Id> {
    with(|rt| rt.graph.nodes.get(id)?.code.as_ref()?.setter())
}

/// Whether the signal is tentative, and `same` holds for the value that its readers last saw.
#[inline]
pub(crate) fn is_back<T: 'static>(id: Id, same: impl FnOnce(&T) -> bool) -> bool {
    let seen = with(|rt| {
        let node = rt.graph.nodes.get(id).filter(|node| node.has(TENTATIVE))?;
        replaced::<T>(&mut node.code)?.take()
    });
    seen.is_some_and(|seen| {
        let is_back = same(&seen);
        drop(with(|rt| match rt.graph.nodes.get(id) {
            Some(_) => keep(rt, id, seen),
            None => Some(seen),
        }));
        is_back
    })
}

/// Returns what has to be dropped.
#[cfg_attr(not(debug_assertions), inline(always))]
fn keep<T: 'static>(rt: &mut Runtime, id: Id, old: T) -> Option<T> {
    let node = &mut rt.graph.nodes[id.ix()];
    let older = match replaced(&mut node.code) {
        Some(slot) => slot.replace(old),
        None => {
            node.code = Some(Box::new(Replaced(Some(old))));
            None
        }
    };
    if std::mem::needs_drop::<T>() {
        rt.list_replaced(id);
    }
    older
}

/// Announces a `set`, made under a loan, that took the place of `old`.
#[inline]
pub(crate) fn announce_set<T: 'static>(id: Id, old: T, is_back: bool) {
    drop(with(|rt| {
        if rt.graph.nodes.get(id).is_some() && rt.record_set(id.ix(), is_back) {
            keep(rt, id, old)
        } else {
            Some(old)
        }
    }));
}

/// Announces a change in place, made under a loan.
#[inline]
pub(crate) fn announce(id: Id) {
    with(move |rt| {
        if rt.graph.nodes.get(id).is_some() {
            rt.record_write(id.ix());
            rt.notify(id.ix());
        }
    });
}

/// Ends what is tentative about the signals that hold a replaced value, and drops those values.
pub(super) fn drop_replaced(first: &mut FirstPanic) {
    while let Some(id) = with(|rt| rt.replaced.pop()) {
        let code = with(|rt| {
            let node = rt.graph.nodes.get_even_retired(id)?;
            node.clear(LISTED);
            let code = node.code.take();
            rt.graph.commit_if_tentative(id.ix());
            code
        });
        let Some(mut code) = code else { continue };
        first.catch(|| _ = code.run(Equal::KeepOld));
        // The value's `Drop` may have set the signal, and so given it other code.
        with(|rt| {
            if let Some(node) = rt.graph.nodes.get_even_retired(id) {
                node.code.get_or_insert(code);
            }
        });
    }
}

/// Notices writes to a signal while a copy of it is being edited.
pub(crate) struct Edit {
    id: Id,
    is_nested: bool,
}

impl Edit {
    pub(crate) fn start(id: Id) -> Self {
        let is_nested = with(|rt| {
            let node = rt.graph.nodes.get(id)?;
            let is_nested = node.has(EDITING);
            node.set(EDITING);
            is_nested.then_some(())
        });
        Self {
            id,
            is_nested: is_nested.is_some(),
        }
    }

    /// Returns whether the signal has been written since the start.
    pub(crate) fn end(&self) -> bool {
        with(|rt| {
            let Some(node) = rt.graph.nodes.get_even_retired(self.id) else {
                return false;
            };
            let is_written = !node.has(EDITING);
            if !self.is_nested {
                node.clear(EDITING);
            }
            is_written
        })
    }
}
