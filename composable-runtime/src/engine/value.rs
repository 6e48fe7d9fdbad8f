//! Reading and writing the value of a node. The generic parts are thin shells over untyped ones.

use std::cell::{Ref, RefCell, RefMut};
use std::panic::Location;
use std::rc::Rc;

use super::arena::flag::{CHECKING, RUNNING, STALE, TENTATIVE, UNRUN, WRITING};
use super::arena::{Body, Id, Ix, Mark, NIL, kind};
use super::batch::Batch;
use super::origin::{Place, origin};
use super::{Runtime, run, scalar, with};

/// Where a value lives. It is empty only in a computed that has yet to run.
pub(crate) type Slot<T> = RefCell<Option<T>>;

const NEEDS_PULL: u8 = STALE | CHECKING | RUNNING | UNRUN;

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
    #[inline(always)]
    fn track_fresh(&mut self, ix: Ix) {
        if self.graph.nodes[ix].has(TENTATIVE) && self.graph.tracking.observer != NIL {
            self.graph.commit(ix);
        }
        self.graph.track(ix);
    }

    /// Wakes the subscribers of a signal, for certain.
    #[inline]
    fn notify(&mut self, ix: Ix) {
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
#[inline(never)]
pub(crate) fn lend(id: Id, tracked: bool, place: Place) -> Option<Loan> {
    let (mut body, _batch) = lend_if_fresh(id, tracked);
    if body.is_none() {
        pull_body(id, tracked, place, &mut body);
    }
    Some(Loan {
        body: body?,
        _batch,
    })
}

#[inline]
fn lend_if_fresh(id: Id, tracked: bool) -> (Option<Rc<dyn Body>>, Batch) {
    with(|rt| {
        let body = rt
            .graph
            .nodes
            .get(id)
            .filter(|node| !node.has(NEEDS_PULL))
            .and_then(|node| node.body.clone());
        if tracked && body.is_some() {
            rt.track_fresh(id.ix());
        }
        (body, rt.open_batch())
    })
}

#[inline(never)]
fn pull_body(id: Id, tracked: bool, place: Place, body: &mut Option<Rc<dyn Body>>) {
    if super::tree::is_live(id) {
        run::pull(id, tracked, place, |node| body.clone_from(&node.body));
    }
}

/// The copy of a scalar value, up to date. `None` if it is disposed or being written.
#[cfg_attr(not(debug_assertions), inline(always))]
fn word(id: Id, tracked: bool, place: Place) -> Option<u64> {
    let usual = with(|rt| {
        let node = rt.graph.nodes.get(id).ok_or(false)?;
        if node.has(NEEDS_PULL | WRITING | TENTATIVE) {
            return Err(node.has(NEEDS_PULL) && rt.batches > 0);
        }
        let word = node.word;
        if !tracked || rt.graph.track_as_before(id.ix()) {
            Ok(word)
        } else {
            Err(false)
        }
    });
    match usual {
        Ok(word) => Some(word),
        Err(true) => pull_word(id, tracked, place),
        Err(false) => unusual_word(id, tracked, place),
    }
}

#[inline(never)]
fn pull_word(id: Id, tracked: bool, place: Place) -> Option<u64> {
    run::pull(id, tracked, place, |node| node.word)
}

#[inline(never)]
fn unusual_word(id: Id, tracked: bool, place: Place) -> Option<u64> {
    let fresh = with(|rt| {
        let node = rt.graph.nodes.get(id).filter(|node| !node.has(WRITING))?;
        let word = (!node.has(NEEDS_PULL)).then_some(node.word);
        if tracked && word.is_some() {
            rt.track_fresh(id.ix());
        }
        Some(word)
    })?;
    fresh.or_else(|| crate::batch(|| pull_word(id, tracked, place)))
}

// The reads below stay on the stack while a cold chain of computeds nests, so each calls `lend`
// itself and leaves the rest to a function that runs afterwards.

#[inline]
#[track_caller]
pub(crate) fn get<T: Clone + 'static>(id: Id, tracked: bool) -> T {
    if scalar::is_scalar::<T>() {
        match word(id, tracked, Location::caller()).and_then(scalar::from_word) {
            Some(value) => value,
            None => unreadable(id),
        }
    } else {
        expect_lent(lend(id, tracked, Location::caller()), id, T::clone)
    }
}

#[inline]
#[track_caller]
pub(crate) fn read<T: 'static, R>(id: Id, tracked: bool, f: impl FnOnce(&T) -> R) -> R {
    expect_lent(lend(id, tracked, Location::caller()), id, f)
}

#[inline]
#[track_caller]
pub(crate) fn try_with<T: 'static, R>(id: Id, tracked: bool, f: impl FnOnce(&T) -> R) -> Option<R> {
    with_lent(lend(id, tracked, Location::caller()), id, f)
}

#[inline]
#[track_caller]
fn with_lent<T: 'static, R>(loan: Option<Loan>, id: Id, f: impl FnOnce(&T) -> R) -> Option<R> {
    let loan = loan?;
    let value = borrow(loan.slot(), id);
    value.as_ref().map(f)
}

#[inline]
#[track_caller]
fn expect_lent<T: 'static, R>(loan: Option<Loan>, id: Id, f: impl FnOnce(&T) -> R) -> R {
    match with_lent(loan, id, f) {
        Some(result) => result,
        None => disposed(id),
    }
}

#[inline]
#[track_caller]
pub(crate) fn borrow<T>(slot: &Slot<T>, id: Id) -> Ref<'_, Option<T>> {
    match slot.try_borrow() {
        Ok(value) => value,
        Err(_) => unreadable(id),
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
        if needs_drop && !node.is(Mark::LISTED) {
            node.set(Mark::LISTED, true);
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
        "the value {} was read at {}, after its scope was disposed: unmounted, run again, or \
         dropped with its `App`. Keep its owner alive, or read it with `try_get`",
        origin(id),
        Location::caller()
    )
}

#[cold]
#[track_caller]
fn unreadable(id: Id) -> ! {
    if super::tree::is_live(id) {
        reentered(id, "read from inside its own `update`")
    } else {
        disposed(id)
    }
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
