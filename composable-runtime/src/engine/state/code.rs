//! The typed halves of a node, as the engine sees them. This floor stores them and never runs them.

use std::any::Any;
use std::marker::PhantomData;
use std::rc::Rc;

use super::id::Id;
use super::value_type::ValueType;

/// Shared, so that it can be used while the runtime is not borrowed. That of a signal, a computed
/// or a stored value is a `RefCell<T>`, so a read needs one downcast whichever it is.
pub(crate) type Value = Rc<dyn Any>;

/// The typed half of a node. It leaves the node while it runs.
pub(crate) trait Code: Any {
    fn run(&mut self, _: Equal) -> Outcome {
        Outcome::Same
    }

    fn value_type(&self) -> Option<ValueType> {
        None
    }

    /// The action that takes the writes to a computed.
    fn setter(&self) -> Option<Id> {
        None
    }
}

/// What a computed does with a result that equals its last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equal {
    KeepOld,
    /// The old one may hold handles that have been disposed.
    Renew,
}

/// What a run did to its node's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Same,
    Changed,
    /// An equal value took the place of one that may hold disposed handles.
    Renewed,
}

/// The code of a node that only holds a `T`. It has no size, so its box allocates nothing.
pub(crate) struct Typed<T>(PhantomData<T>);

impl<T: 'static> Typed<T> {
    pub(crate) fn code() -> Option<Box<dyn Code>> {
        Some(Box::new(Self(PhantomData)))
    }
}

impl<T: 'static> Code for Typed<T> {
    fn value_type(&self) -> Option<ValueType> {
        Some(ValueType::of::<T>())
    }
}
