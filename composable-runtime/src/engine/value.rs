//! Reading and writing the value of a node. The generic parts are thin shells over untyped ones.

use std::cell::{Ref, RefCell, RefMut};
use std::panic::Location;
use std::rc::Rc;

use super::arena::flag::{CHECKING, LISTED, RUNNING, STALE, TENTATIVE, UNRUN, WRITING};
use super::arena::{Body, Id, Ix, NIL, kind};
use super::batch::Batch;
use super::origin::{Place, origin};
use super::{Runtime, run, scalar, with};

/// Where a value lives. It is empty only in a computed that has yet to run.
pub(crate) type Slot<T> = RefCell<Option<T>>;

const NEEDS_PULL: u16 = STALE | CHECKING | RUNNING | UNRUN;

/// A node's body, on loan. Effects wait until it is back, so that none finds the value borrowed.
pub(crate) struct Loan {
    pub body: Rc<dyn Body>,
    _batch: Batch,
}

impl Loan {
    #[inline]
    pub(crate) fn slot<T: 'static>(&self) -> &Slot<T> {
        self.body
            .slot()
            .downcast_ref()
            .expect("a handle has the type of its node")
    }
}

impl Runtime {
    #[inline]
    fn track_fresh(&mut self, ix: Ix) {
        if self.graph.nodes[ix].has(TENTATIVE) && self.graph.tracking.observer != NIL {
            self.graph.commit(ix);
        }
        self.graph.track(ix);
    }

    /// Wakes the subscribers of a signal, for certain.
    #[inline]
    pub(crate) fn notify(&mut self, ix: Ix) {
        self.graph.commit(ix);
        self.graph.mark_subs(ix);
    }

    /// Records a signal's new value, and that its app has changed.
    #[inline]
    fn record_write(&mut self, ix: Ix, word: u64) {
        let node = &mut self.graph.nodes[ix];
        node.word = word;
        if self.apps.note_change(node.app) {
            self.unannounced.push(node.app);
            self.chores = true;
        }
        #[cfg(debug_assertions)]
        self.apps.runs.count(ix);
    }
}

/// Lends a node's body, up to date. `None` if it is disposed.
pub(crate) fn lend(id: Id, tracked: bool, place: Place) -> Option<Loan> {
    let (fresh, batch) = with(|rt| {
        let node = rt.graph.nodes.get(id)?;
        let fresh = if node.has(NEEDS_PULL) {
            None
        } else {
            node.body.clone()
        };
        if tracked && fresh.is_some() {
            rt.track_fresh(id.ix());
        }
        Some((fresh, rt.open_batch()))
    })?;
    let body = match fresh {
        Some(body) => body,
        None => run::pull(id, tracked, place, |node| node.body.clone())?,
    };
    Some(Loan {
        body,
        _batch: batch,
    })
}

/// The copy of a scalar value, up to date. `None` if it is disposed or being written.
#[inline]
fn word(id: Id, tracked: bool, place: Place) -> Option<u64> {
    let fresh = with(|rt| {
        let node = rt
            .graph
            .nodes
            .get(id)
            .filter(|node| !node.has(NEEDS_PULL | WRITING | TENTATIVE))?;
        let word = node.word;
        if tracked {
            rt.graph.track(id.ix());
        }
        Some(word)
    });
    if fresh.is_some() {
        fresh
    } else {
        unready_word(id, tracked, place)
    }
}

#[inline(never)]
fn unready_word(id: Id, tracked: bool, place: Place) -> Option<u64> {
    let state = with(|rt| {
        let node = rt.graph.nodes.get(id).filter(|node| !node.has(WRITING))?;
        if node.kind() == kind::COMPUTED {
            return Some(Err(rt.open_batch()));
        }
        let word = node.word;
        if tracked {
            rt.track_fresh(id.ix());
        }
        Some(Ok(word))
    });
    match state? {
        Ok(word) => Some(word),
        Err(_batch) => Some(run::pull(id, tracked, place, |node| node.word)),
    }
}

#[inline]
#[track_caller]
pub(crate) fn try_get<T: Clone + 'static>(id: Id, tracked: bool) -> Option<T> {
    if scalar::is_scalar::<T>()
        && let Some(word) = word(id, tracked, Location::caller())
    {
        return scalar::from_word(word);
    }
    try_with(id, tracked, T::clone)
}

#[inline]
#[track_caller]
pub(crate) fn get<T: Clone + 'static>(id: Id, tracked: bool) -> T {
    match try_get(id, tracked) {
        Some(value) => value,
        None => disposed(id),
    }
}

#[track_caller]
pub(crate) fn try_with<T: 'static, R>(id: Id, tracked: bool, f: impl FnOnce(&T) -> R) -> Option<R> {
    let loan = lend(id, tracked, Location::caller())?;
    let value = borrow(loan.slot(), id);
    value.as_ref().map(f)
}

#[track_caller]
pub(crate) fn read<T: 'static, R>(id: Id, tracked: bool, f: impl FnOnce(&T) -> R) -> R {
    match try_with(id, tracked, f) {
        Some(result) => result,
        None => disposed(id),
    }
}

#[inline]
#[track_caller]
pub(crate) fn borrow<T>(slot: &Slot<T>, id: Id) -> Ref<'_, Option<T>> {
    match slot.try_borrow() {
        Ok(value) => value,
        Err(_) => reentered(id, "read from inside its own `update`"),
    }
}

#[inline]
#[track_caller]
pub(crate) fn borrow_mut<T>(slot: &Slot<T>, id: Id) -> RefMut<'_, Option<T>> {
    match slot.try_borrow_mut() {
        Ok(value) => value,
        Err(_) => reentered(id, "written from inside its own `with` or `update`"),
    }
}

/// Lends a signal for writing, and says whether a `set` could put it back as its readers saw it.
#[inline]
pub(crate) fn lend_signal(id: Id) -> Option<(Loan, bool)> {
    with(|rt| {
        let node = rt.graph.nodes.get(id)?;
        let (body, tentative) = (node.body.clone()?, node.has(TENTATIVE));
        Some((
            Loan {
                body,
                _batch: rt.open_batch(),
            },
            tentative,
        ))
    })
}

/// Announces a `set`, made under a loan. `back` says that the new value equals the one kept.
///
/// Returns whether the signal must keep the value it replaced, in case a later `set` restores it.
pub(crate) fn announce_set(id: Id, word: u64, back: bool, needs_drop: bool) -> bool {
    with(|rt| {
        if rt.graph.nodes.get(id).is_none() {
            return false;
        }
        let ix = id.ix();
        rt.record_write(ix, word);
        let node = &mut rt.graph.nodes[ix];
        if rt.batches == 1 || node.first_sub == NIL {
            rt.notify(ix);
            return false;
        }
        let keep = !node.has(TENTATIVE);
        if back && !keep {
            node.flags &= !TENTATIVE;
            return false;
        }
        node.flags |= TENTATIVE;
        if needs_drop && !node.has(LISTED) {
            node.flags |= LISTED;
            rt.replaced.push(id);
            rt.chores = true;
        }
        rt.graph.mark_subs(ix);
        keep
    })
}

/// A change in place, under a loan. It is announced when this drops, even by a panic, which may
/// have left the value half changed.
pub(crate) struct InPlace<'a, T: 'static> {
    id: Id,
    value: RefMut<'a, Option<T>>,
    pub wakes: bool,
}

impl<'a, T> InPlace<'a, T> {
    #[track_caller]
    pub(crate) fn start(id: Id, slot: &'a Slot<T>) -> Self {
        let value = borrow_mut(slot, id);
        start_in_place(id);
        Self {
            id,
            value,
            wakes: true,
        }
    }

    pub(crate) fn value(&mut self) -> Option<&mut T> {
        self.value.as_mut()
    }
}

impl<T> Drop for InPlace<'_, T> {
    fn drop(&mut self) {
        end_in_place(
            self.id,
            self.value.as_ref().map_or(0, scalar::word_of),
            self.wakes,
        );
    }
}

fn start_in_place(id: Id) {
    with(|rt| rt.graph.nodes[id.ix()].flags |= WRITING);
}

fn end_in_place(id: Id, word: u64, wakes: bool) {
    with(|rt| {
        let Some(node) = rt.graph.nodes.get(id) else {
            return;
        };
        node.flags &= !WRITING;
        node.word = word;
        if wakes {
            rt.record_write(id.ix(), word);
            rt.notify(id.ix());
        }
    });
}

#[cold]
#[track_caller]
pub(crate) fn disposed(id: Id) -> ! {
    panic!(
        "the value {} was read at {}, after its scope was disposed. `try_get` reads a value that \
         may have gone",
        origin(id),
        Location::caller()
    )
}

#[cold]
#[track_caller]
fn reentered(id: Id, how: &str) -> ! {
    let is_signal = with(|rt| {
        rt.graph
            .nodes
            .get(id)
            .is_none_or(|node| node.kind() == kind::SIGNAL)
    });
    let what = if is_signal { "signal" } else { "value" };
    panic!(
        "a {what} was {how}, at {}. It was {}",
        Location::caller(),
        origin(id)
    )
}
