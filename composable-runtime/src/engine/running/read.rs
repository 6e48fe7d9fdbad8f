//! Lending a node's value to a reader.

use std::fmt::Write;
use std::marker::PhantomData;

use super::flush::Batch;
use super::refresh;
use crate::engine::local::Local;
use crate::engine::panics::give_up;
use crate::engine::state::{Id, Ix, NO_RESULT, Place, Value};
use crate::engine::{RUNTIME, Runtime, services, with};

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
    pub(crate) fn subscribes(self) -> bool {
        matches!(self, Self::Strong | Self::Weak)
    }

    pub(crate) fn untracked(self) -> Self {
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
        with(|rt| rt.running.calls.pop());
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
        self.running.calls.push(place);
        UnderWay(PhantomData)
    }

    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn subscribe(&mut self, ix: Ix, read: Read) {
        if read.subscribes() {
            self.graph.track(ix, read == Read::Weak);
        }
    }

    /// The value, if nothing has to happen before it is read.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    pub(super) fn read_if_ready(&mut self, id: Id, read: Read) -> Option<Value> {
        if !self.graph.get_even_retired(id)?.is_ready() {
            return None;
        }
        if read.subscribes() {
            if self.graph.is_tracking() {
                self.graph.track(id.ix(), read == Read::Weak);
            } else if self.is_framework_reading() {
                return None;
            }
        }
        self.graph[id.ix()].value().cloned()
    }

    fn find(&mut self, id: Id, read: Read) -> Found {
        let ix = id.ix();
        if self.graph.get_even_retired(id).is_none() {
            return Found::Nothing;
        }
        // Once an effect or computed has seen a tentative write, it cannot be taken back.
        if read.subscribes() && self.graph.is_tracking() {
            self.graph.note_seen(ix);
        }
        if !self.may_read(ix, read) {
            return Found::Nothing;
        }
        let node = &self.graph[ix];
        if node.is_in_doubt() || node.is_running() || node.has(NO_RESULT) {
            return Found::Stale;
        }
        self.subscribe(ix, read);
        self.graph[ix]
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
    let as_before = RUNTIME.try_with(
        #[inline(always)]
        move |rt| rt.try_borrow_mut().ok()?.graph.read_as_before(id),
    );
    match as_before {
        Ok(Some(value)) => Some(value),
        _ if Batch::depth() == 0 => None,
        _ => refresh::pull_at_once(id, place),
    }
}

/// Lends a node's value, up to date. `None` if it is disposed.
#[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
#[cfg_attr(target_family = "wasm", inline)]
pub(crate) fn lend(id: Id, how: Read, place: Place) -> Option<Loan> {
    let value = match with(move |rt| rt.read_if_ready(id, how)) {
        Some(value) => value,
        None if how == Read::Strong && Batch::depth() > 0 => refresh::pull_at_once(id, place)?,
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
    services::follow(id, how, |how| match with(|rt| rt.find(id, how)) {
        Found::Fresh(value) => Some(value),
        Found::Stale => refresh::pull_with_care(id, how, place),
        Found::Nothing => None,
    })
}

/// The value of a node that takes no part in propagation.
pub(crate) fn value_of(id: Id) -> Option<Value> {
    with(|rt| rt.graph.get(id)?.value().cloned())
}

/// A sentence to end a message with. A borrow that fails inside a hook has a user's line in it.
#[cold]
pub(crate) fn calls_under_way() -> String {
    let mut text = String::new();
    for place in with(|rt| rt.running.calls.clone()).iter().rev().take(8) {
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
    give_up(with(|rt| rt.running.retired.may_abandon()), message)
}
