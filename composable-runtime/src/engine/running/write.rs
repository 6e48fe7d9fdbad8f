//! Telling the graph that a signal has been written.

use std::any::Any;

use super::flush::Batch;
use super::read::{Loan, Read, lend};
use crate::engine::panics::FirstPanic;
use crate::engine::state::{
    Code, EDITING, Equal, Id, Ix, Kind, Leftover, Outcome, Place, TENTATIVE, UNSEEN, ValueType,
};
use crate::engine::{Runtime, services, with};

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
        let node = &mut self.graph[ix];
        node.clear(EDITING);
        node.count_run();
        let app = node.app();
        self.note_change(app);
    }

    /// Returns whether the signal must keep the value it replaced, in case a later `set` restores
    /// it. With `is_back`, this is such a `set`.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    fn record_set(&mut self, ix: Ix, is_back: bool) -> bool {
        self.record_write(ix);
        let node = &mut self.graph[ix];
        // A depth of one is the loan's own batch, so no other `set` can follow. A fed signal is
        // never tentative either: a check that waits for it is past the point of committing it.
        if Batch::depth() == 1 || !node.has_readers() || node.has_dependencies() {
            self.graph.announce(ix);
            return false;
        }
        let was_tentative = node.take(TENTATIVE);
        if !(was_tentative && is_back) {
            node.set(TENTATIVE);
        }
        if was_tentative || node.has(UNSEEN) {
            self.graph.mark_subs_once(ix);
        } else {
            self.graph.mark_subs(ix);
        }
        !was_tentative
    }
}

/// Lends a signal for writing, once what feeds it has caught up. `None` if it is disposed, or has
/// a setter.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
pub(crate) fn lend_to_write(id: Id, place: Place) -> Option<Loan> {
    services::note_write();
    let loan = with(|rt| {
        let node = rt.graph.get(id)?;
        let is_ready = node.kind() == Kind::Signal && !node.is_in_doubt();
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
    let may_write = || with(|rt| rt.may_write(id));
    (may_write() && setter_of(id).is_none())
        .then(|| lend(id, Read::Untracked, place))?
        .filter(|_| may_write())
}

pub(crate) fn setter_of(id: Id) -> Option<Id> {
    with(|rt| rt.graph.get(id)?.code()?.setter())
}

/// Whether the signal is tentative, and `same` holds for the value that its readers last saw.
#[inline]
pub(crate) fn is_back<T: 'static>(id: Id, same: impl FnOnce(&T) -> bool) -> bool {
    let seen = with(|rt| {
        let node = rt.graph.get(id).filter(|node| node.has(TENTATIVE))?;
        replaced::<T>(node.code_slot())?.take()
    });
    seen.is_some_and(|seen| {
        let is_back = same(&seen);
        drop(with(|rt| match rt.graph.get(id) {
            Some(_) => keep_replaced(rt, id, seen),
            None => Some(seen),
        }));
        is_back
    })
}

/// Keeps `old` as what the readers last saw. Returns what has to be dropped.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
fn keep_replaced<T: 'static>(rt: &mut Runtime, id: Id, old: T) -> Option<T> {
    let node = &mut rt.graph[id.ix()];
    match replaced(node.code_slot()) {
        Some(slot) => slot.replace(old),
        None => {
            *node.code_slot() = Some(Box::new(Replaced(Some(old))));
            None
        }
    }
}

/// Announces a `set`, made under a loan, that took the place of `old`.
#[inline]
pub(crate) fn announce_set<T: 'static>(id: Id, old: T, is_back: bool) {
    drop(with(|rt| {
        if rt.graph.get_even_retired(id).is_some() && rt.record_set(id.ix(), is_back) {
            let older = keep_replaced(rt, id, old);
            // With an older value there, the signal is on the list already.
            if std::mem::needs_drop::<T>() && older.is_none() {
                rt.graph.free_later(id, Leftover::ReplacedValue);
            }
            older
        } else {
            Some(old)
        }
    }));
}

/// Announces a change in place, made under a loan.
#[inline]
pub(crate) fn announce(id: Id) {
    with(move |rt| {
        if rt.graph.get_even_retired(id).is_some() {
            rt.record_write(id.ix());
            rt.graph.announce(id.ix());
        }
    });
}

/// Ends what is tentative about a signal, and drops the value that its `set` replaced.
pub(super) fn drop_replaced(id: Id, first: &mut FirstPanic) {
    let code = with(|rt| {
        let code = rt.graph.get_even_retired(id)?.code_slot().take();
        rt.graph.commit_if_tentative(id.ix());
        code
    });
    let Some(mut code) = code else { return };
    // The type is unknown here, so `Replaced::run` is what drops the value.
    first.catch(|| _ = code.run(Equal::KeepOld));
    // The value's `Drop` may have set the signal, and so given it other code.
    with(|rt| {
        if let Some(node) = rt.graph.get_even_retired(id) {
            node.code_slot().get_or_insert(code);
        }
    });
}

/// Notices writes to a signal while a copy of it is being edited.
pub(crate) struct Edit {
    id: Id,
    is_nested: bool,
}

impl Edit {
    pub(crate) fn start(id: Id) -> Self {
        let is_nested = with(|rt| {
            let node = rt.graph.get(id)?;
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
            let Some(node) = rt.graph.get_even_retired(self.id) else {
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
