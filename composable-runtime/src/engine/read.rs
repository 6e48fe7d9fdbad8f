//! Lending a node's value to a reader.

use std::fmt::Write;
use std::marker::PhantomData;

use super::arena::{Id, Ix};
use super::batch::Batch;
use super::local::Local;
use super::node::{CHECKING, RUNNING, STALE, UNRUN, Value};
use super::origin::Place;
use super::panics::give_up;
use super::{Runtime, framework, pull, with};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Read {
    /// The reader subscribes, and cannot do without the value.
    Strong,
    /// The reader subscribes, and expects that the value may be gone.
    Weak,
    Untracked,
    /// The reader does not subscribe, and expects that the value may be gone.
    UntrackedWeak,
}

impl Read {
    #[inline(always)]
    pub(super) fn subscribes(self) -> bool {
        matches!(self, Self::Strong | Self::Weak)
    }

    pub(super) fn untracked(self) -> Self {
        match self {
            Self::Strong | Self::Untracked => Self::Untracked,
            Self::Weak | Self::UntrackedWeak => Self::UntrackedWeak,
        }
    }
}

/// A node's value, on loan. Effects wait until it is back, so that none finds it borrowed.
pub(crate) struct Loan {
    pub value: Value,
    pub(super) _batch: Batch,
}

/// While this lives, the message for a borrow that fails gives one more line of the user's.
pub(crate) struct UnderWay(Local);

impl UnderWay {
    #[inline]
    pub(crate) fn at(place: Place) -> Self {
        with(|rt| rt.note_call(place))
    }
}

impl Drop for UnderWay {
    #[inline]
    fn drop(&mut self) {
        with(|rt| rt.calls.pop());
    }
}

enum Found {
    Fresh(Value),
    Stale,
    Nothing,
}

impl Runtime {
    /// The result must be dropped outside the borrow.
    #[inline]
    pub(super) fn note_call(&mut self, place: Place) -> UnderWay {
        self.calls.push(place);
        UnderWay(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn subscribe(&mut self, ix: Ix, read: Read) {
        if read.subscribes() {
            self.graph.track(ix, read == Read::Weak);
        }
    }

    /// The value, if nothing has to happen before it is read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_calm(&mut self, id: Id, read: Read) -> Option<Value> {
        if !self.graph.nodes.get_even_retired(id)?.is_calm() {
            return None;
        }
        if read.subscribes() {
            if self.graph.tracking.is_on() {
                self.graph.track(id.ix(), read == Read::Weak);
            } else if self.following_framework().is_some() {
                return None;
            }
        }
        self.graph.nodes[id.ix()].value().cloned()
    }

    fn find(&mut self, id: Id, read: Read) -> Found {
        let ix = id.ix();
        if self.graph.nodes.get_even_retired(id).is_none() {
            return Found::Nothing;
        }
        // Once an effect or computed has seen a tentative write, it cannot be taken back.
        if read.subscribes() && self.graph.tracking.is_on() {
            self.graph.commit_if_tentative(ix);
        }
        if !self.may_read(ix, read) {
            return Found::Nothing;
        }
        if self.graph.nodes[ix].has(STALE | CHECKING | RUNNING | UNRUN) {
            return Found::Stale;
        }
        self.subscribe(ix, read);
        self.graph.nodes[ix]
            .value()
            .cloned()
            .map_or(Found::Nothing, Found::Fresh)
    }
}

/// What `get` does if a batch is open already, as one is in every effect, computed and action.
/// `None` if not, or if the value is disposed.
///
/// Inlined where speed matters more than size: a call would cost a tenth of a read.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
pub(crate) fn read_in_batch(id: Id, place: Place) -> Option<Value> {
    // The usual case: a fresh value that needs no new link.
    let as_before = super::RUNTIME.try_with(
        #[inline(always)]
        move |rt| {
            let graph = &mut rt.try_borrow_mut().ok()?.graph;
            let node = graph.nodes.get_even_retired(id)?;
            if node.is_calm() && graph.tracking.as_before(id.ix(), node, graph.links.slots()) {
                node.value().cloned()
            } else {
                None
            }
        },
    );
    match as_before {
        Ok(Some(value)) => Some(value),
        _ if Batch::depth() == 0 => None,
        _ => pull::pull_at_once(id, place),
    }
}

/// Lends a node's value, up to date. `None` if it is disposed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn lend(id: Id, how: Read, place: Place) -> Option<Loan> {
    let value = match with(move |rt| rt.read_calm(id, how)) {
        Some(value) => value,
        None if how == Read::Strong && Batch::depth() > 0 => pull::pull_at_once(id, place)?,
        None => read(id, how, place)?,
    };
    Some(Loan {
        value,
        _batch: Batch::open(),
    })
}

/// A node's value, up to date, whatever its state. `None` if it is disposed.
#[inline(never)]
pub(super) fn read(id: Id, how: Read, place: Place) -> Option<Value> {
    framework::follow(id, how, |how| match with(|rt| rt.find(id, how)) {
        Found::Fresh(value) => Some(value),
        Found::Stale => pull::pull_with_care(id, how, place),
        Found::Nothing => None,
    })
}

/// The value of a node that takes no part in propagation.
pub(crate) fn value_of(id: Id) -> Option<Value> {
    with(|rt| rt.graph.nodes.get(id)?.value().cloned())
}

/// A sentence to end a message with. A borrow that fails inside a hook has a user's line in it.
#[cold]
pub(crate) fn calls_under_way() -> String {
    let mut text = String::new();
    for place in with(|rt| rt.calls.clone()).iter().rev().take(8) {
        let lead = if text.is_empty() {
            ". The calls under way, innermost first, are at"
        } else {
            ","
        };
        _ = write!(text, "{lead} {place}");
    }
    text
}

/// Panics for the use of something that has been disposed.
#[cold]
#[track_caller]
pub(crate) fn gone(message: String) -> ! {
    give_up(with(|rt| rt.retired.is_excused()), message)
}
