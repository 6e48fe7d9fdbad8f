//! What all handles have in common.

use std::fmt;

use crate::engine::{self, Id, origin};

/// Implements what every handle has, for any `T`: `Copy`, and a `Debug` that says where it is from.
macro_rules! handle {
    ($name:ident $(<$t:ident $(: ?$sized:ident)?>)?) => {
        impl$(<$t $(: ?$sized)?>)? Clone for $name$(<$t>)? {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl$(<$t $(: ?$sized)?>)? Copy for $name$(<$t>)? {}

        impl$(<$t $(: ?$sized)?>)? std::fmt::Debug for $name$(<$t>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::handle::describe(stringify!($name), self.id, f)
            }
        }
    };
}
pub(crate) use handle;

/// Gives a handle its `id`. `$make` makes one, for the example.
macro_rules! identified {
    ($name:ident $(<$t:ident>)?, $make:literal) => {
        impl$(<$t>)? $name$(<$t>)? {
            /// What tells this from every other handle on its thread, even after disposal.
            ///
            /// ```
            /// # use composables_runtime::*;
            /// # App::new().run(|| {
            #[doc = concat!("let (first, second) = (", $make, ", ", $make, ");")]
            /// let copy = first;
            /// assert_eq!(first.id(), copy.id());
            /// assert_ne!(first.id(), second.id());
            /// # });
            /// ```
            #[must_use]
            pub fn id(self) -> $crate::HandleId {
                $crate::HandleId(self.id)
            }
        }
    };
}
pub(crate) use identified;

/// The identity of a signal, computed, stored value, effect or scope, to compare or to key a map by.
///
/// A signal and its read-only view have the same one. Those of different threads may be equal.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let name = signal("Ada");
/// let id: HandleId = name.id();
/// assert_eq!(id, name.readonly().id());
/// # });
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HandleId(pub(crate) Id);

impl fmt::Debug for HandleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HandleId({:#x})", self.0.bits())
    }
}

pub(crate) fn describe(name: &str, id: Id, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let state = if engine::is_live(id) {
        ""
    } else {
        ", disposed"
    };
    write!(f, "{name}({}{state})", origin(id))
}
